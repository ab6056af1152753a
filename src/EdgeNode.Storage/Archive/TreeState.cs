using EdgeNode.Chain;
using EdgeNode.Proofs;

namespace EdgeNode.Storage.Archive;

/// <summary>The present state of one stream's tree in one log.</summary>
/// <param name="Name">The stream.</param>
/// <param name="Ordinal">Its place among the trees of a checkpoint.</param>
/// <param name="Cover">Nodes that cover all its leaves, from left to right.</param>
/// <param name="OpenChunk">The positions in the log of the leaves since the last whole chunk.</param>
/// <param name="Parts">For each volume that has leaves of it, the index of the first.</param>
/// <param name="Declarations">The position and hash of each of its declarations, oldest first.</param>
internal sealed record TreeState(
    string Name, int Ordinal, List<TreeNode> Cover, List<long> OpenChunk, List<(int Volume, long FirstLeaf)> Parts, List<(long Position, Hash256 Hash)> Declarations)
{
    /// <summary>A chunk is the leaves under one node of this level. Lower nodes are not stored, and are computed from the batches.</summary>
    public const int ChunkLevel = 5;
    public const int ChunkLeaves = 1 << ChunkLevel;

    private const int MaxCoverNodes = 256;

    public long Size => Cover.Sum(node => 1L << node.Level);

    public Hash256 EntryHash => new TreeFrontier(Cover).EntryHash(Name);

    public static TreeState Read(ref WireReader reader) => new(
        reader.ReadString(StreamName.MaxBytes),
        reader.ReadInt(),
        reader.ReadAll(TreeNode.Read),
        ReadPositions(ref reader),
        reader.ReadAll((ref WireReader from) => (from.ReadInt(), from.ReadLong())),
        reader.ReadAll((ref WireReader from) => (from.ReadLong(), from.ReadHash256())));

    public static List<long> ReadPositions(ref WireReader reader)
    {
        long position = 0;
        return reader.ReadAll((ref WireReader from) => position += from.ReadLong());
    }

    public static void WritePositions(WireWriter writer, List<long> positions)
    {
        writer.WriteCount(positions.Count);
        for (int i = 0; i < positions.Count; i++)
        {
            writer.WriteLong(positions[i] - (i == 0 ? 0 : positions[i - 1]));
        }
    }

    public void Write(WireWriter writer)
    {
        writer.WriteString(Name);
        writer.WriteCount(Ordinal);
        writer.WriteList(Cover, (node, to) => node.Write(to));
        WritePositions(writer, OpenChunk);
        writer.WriteList(Parts, (part, to) =>
        {
            to.WriteCount(part.Volume);
            to.WriteLong(part.FirstLeaf);
        });
        writer.WriteList(Declarations, (declaration, to) =>
        {
            to.WriteLong(declaration.Position);
            to.WriteHash256(declaration.Hash);
        });
    }

    /// <summary>A chunk is in the volume of its last leaf.</summary>
    public int VolumeOfChunk(long chunk) => Parts.FindLast(part => part.FirstLeaf < (chunk + 1) * ChunkLeaves).Volume;

    /// <summary>The declaration in force at a position. Its hash is all zeros when there is none.</summary>
    public (long Position, Hash256 Hash) DeclarationAt(long position) => Declarations.FindLast(declaration => declaration.Position < position);

    /// <summary>
    /// Adds a leaf to the cover. A leaf that is dated ahead is not joined with its neighbours until its time has come: once
    /// retention has removed them, their parent could not be opened, and would meet every later interval.
    /// </summary>
    public void Append(TreeNode leaf, long nowNanos)
    {
        TreeNode[] all = [.. Cover, leaf];
        long joinUpTo = all.Length > MaxCoverNodes ? long.MaxValue : nowNanos;
        long size = 0;
        Cover.Clear();
        foreach (TreeNode next in all)
        {
            TreeNode node = next;
            size += 1L << node.Level;
            while (Cover is [.., var left] && left.Level == node.Level && (size >> node.Level) % 2 == 0 && Math.Max(left.LatestNanos, node.LatestNanos) <= joinUpTo)
            {
                node = TreeNode.Parent(left, node);
                Cover.RemoveAt(Cover.Count - 1);
            }

            Cover.Add(node);
        }
    }
}
