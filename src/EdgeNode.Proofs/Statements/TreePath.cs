using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>The way from one tree of a proof to a checkpoint's root.</summary>
/// <param name="Tree">0 for the device's tree, and from 1 the proof's streams.</param>
/// <param name="Index">Its place among the checkpoint's trees.</param>
/// <param name="Hashes">Its path.</param>
internal sealed record TreePath(int Tree, int Index, IReadOnlyList<Hash256> Hashes)
{
    private const int MaxHashes = 31;

    public static TreePath Read(ref WireReader reader) => new((int)reader.ReadVarInt(Proof.MaxStreams), (int)reader.ReadVarInt(int.MaxValue), reader.ReadHashes(MaxHashes));

    public void Write(WireWriter writer)
    {
        writer.WriteCount(Tree);
        writer.WriteCount(Index);
        writer.WriteHashes(Hashes);
    }
}
