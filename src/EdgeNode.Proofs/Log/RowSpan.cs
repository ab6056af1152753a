using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>How many rows there are, and their earliest and latest time, which need not be the first's and the last's.</summary>
internal readonly record struct RowSpan(long Rows, long EarliestNanos, long LatestNanos)
{
    public RowSpan With(long timeNanos) => With(new RowSpan(1, timeNanos, timeNanos));

    public RowSpan With(RowSpan other) => Rows == 0 ? other : other.Rows == 0 ? this
        : new(Rows + other.Rows, Math.Min(EarliestNanos, other.EarliestNanos), Math.Max(LatestNanos, other.LatestNanos));

    public bool Overlaps(long fromNanos, long toNanos) => Rows > 0 && EarliestNanos <= toNanos && LatestNanos >= fromNanos;

    public void Write(WireWriter writer)
    {
        writer.WriteVarInt((ulong)Rows);
        writer.WriteInt64(EarliestNanos);
        writer.WriteInt64(LatestNanos);
    }

    public static RowSpan Read(ref WireReader reader) => new((long)reader.ReadVarInt(long.MaxValue), reader.ReadInt64(), reader.ReadInt64());
}
