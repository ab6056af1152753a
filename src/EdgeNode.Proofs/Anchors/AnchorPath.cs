using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>The way from one head to the root of an <see cref="AnchorTree"/>.</summary>
internal sealed record AnchorPath(int Index, int Count, IReadOnlyList<Hash256> Hashes)
{
    private const int MaxHashes = 20;

    public Hash256? RootFrom(Head head) => MerkleTree.RootFromInclusion(head.LeafHash, (ulong)Index, (ulong)Count, Hashes);

    public void Write(WireWriter writer)
    {
        writer.WriteVarInt((ulong)Index);
        writer.WriteVarInt((ulong)Count);
        writer.WriteHashes(Hashes);
    }

    public static AnchorPath Read(ref WireReader reader) =>
        new((int)reader.ReadVarInt(AnchorTree.MaxHeads), (int)reader.ReadVarInt(AnchorTree.MaxHeads), reader.ReadHashes(MaxHashes));
}
