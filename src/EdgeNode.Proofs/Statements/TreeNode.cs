using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>
/// The root of 2^<paramref name="Level"/> consecutive leaves of a stream's tree, with their earliest and latest time. A leaf is a
/// batch or an event. A node's hash commits to its children's times, so a closed node shows when its readings are, and not what.
/// </summary>
internal readonly record struct TreeNode(int Level, Hash256 Hash, long EarliestNanos, long LatestNanos)
{
    private const byte LeafPrefix = 2;
    private const byte NodePrefix = 3;

    /// <param name="leafHash">The batch's hash in the log.</param>
    /// <param name="declaration">The log's hash of the declaration in force, or all zeros. An event has none.</param>
    /// <param name="earliestNanos">The earliest time that it bears on.</param>
    /// <param name="latestNanos">The latest.</param>
    public static TreeNode Leaf(Hash256 leafHash, Hash256 declaration, long earliestNanos, long latestNanos) =>
        new(0, Hash256.Of([LeafPrefix, .. leafHash.AsSpan(), .. declaration.AsSpan()]), earliestNanos, latestNanos);

    public static TreeNode Parent(TreeNode left, TreeNode right)
    {
        byte[] both = WireWriter.ToArray(writer =>
        {
            writer.WriteByte(NodePrefix);
            left.WriteSummary(writer);
            right.WriteSummary(writer);
        });
        return new TreeNode(left.Level + 1, Hash256.Of(both), Math.Min(left.EarliestNanos, right.EarliestNanos), Math.Max(left.LatestNanos, right.LatestNanos));
    }

    public static TreeNode Read(ref WireReader reader) => new(reader.ReadByte(), reader.ReadHash256(), reader.ReadInt64(), reader.ReadInt64());

    public bool Overlaps(long fromNanos, long toNanos) => EarliestNanos <= toNanos && LatestNanos >= fromNanos;

    public void Write(WireWriter writer)
    {
        writer.WriteByte((byte)Level);
        WriteSummary(writer);
    }

    public void WriteSummary(WireWriter writer)
    {
        writer.WriteHash256(Hash);
        writer.WriteInt64(EarliestNanos);
        writer.WriteInt64(LatestNanos);
    }
}
