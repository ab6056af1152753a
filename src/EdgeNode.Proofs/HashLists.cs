using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>Lists of hashes on the wire: a count, then the hashes.</summary>
internal static class HashLists
{
    public static void WriteHashes(this WireWriter writer, IReadOnlyList<Hash256> hashes) => writer.WriteList(hashes, (hash, to) => to.WriteHash256(hash));

    public static Hash256[] ReadHashes(this ref WireReader reader, int max) =>
        reader.ReadList(max, (ref WireReader from) => from.ReadHash256(), "A path's length");
}
