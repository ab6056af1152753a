using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Proofs;

namespace EdgeNode.Storage.Archive;

/// <summary>
/// The entries of up to <see cref="MaxEntries"/> batches of one stream. Each field is written as its difference from what the
/// entries before it predict, so a steady stream takes a few bytes for each, and a row only ever grows at its end.
/// </summary>
internal static class IndexRow
{
    public const int MaxEntries = 128;

    /// <summary>Times are seldom finer than one of these.</summary>
    private static readonly long[] TickNanos = [1, 100, 1_000_000, 1_000_000_000];

    public static byte[] Key(LogId log, string stream, long number) => Tables.Key(Prefix(log, stream), number / MaxEntries);

    public static byte[] Prefix(LogId log, string stream) => [.. Tables.Key(log, stream), 0];

    public static byte[] Write(IEnumerable<BatchEntry> entries)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        void WriteSigned(long value) => writer.Write7BitEncodedInt64((long)ZigZag.Encode(value));
        Prediction next = default;
        foreach (BatchEntry entry in entries)
        {
            long startNanos = entry.Span.EarliestNanos - next.EarliestNanos;
            long lengthNanos = entry.Span.LatestNanos - entry.Span.EarliestNanos - next.LengthNanos;
            int tick = TickNanos.Length - 1;
            while (startNanos % TickNanos[tick] != 0 || lengthNanos % TickNanos[tick] != 0)
            {
                tick--;
            }

            bool skips = entry.Number != next.Number;
            writer.Write7BitEncodedInt64((entry.Span.Rows << 3) | (skips ? 4L : 0) | (uint)tick);
            if (skips)
            {
                WriteSigned(entry.Number - next.Number);
            }

            WriteSigned(entry.Position - next.Position);
            WriteSigned(startNanos / TickNanos[tick]);
            WriteSigned(lengthNanos / TickNanos[tick]);
            next = next.After(entry);
        }

        return bytes.ToArray();
    }

    public static List<BatchEntry> Read(LogId log, byte[] row)
    {
        using var reader = new BinaryReader(new MemoryStream(row));
        long ReadSigned() => ZigZag.Decode((ulong)reader.Read7BitEncodedInt64());
        List<BatchEntry> entries = [];
        for (Prediction next = default; reader.BaseStream.Position < row.Length; next = next.After(entries[^1]))
        {
            long first = reader.Read7BitEncodedInt64();
            long number = next.Number + ((first & 4) != 0 ? ReadSigned() : 0);
            long position = next.Position + ReadSigned();
            long earliest = next.EarliestNanos + (ReadSigned() * TickNanos[first & 3]);
            long latest = earliest + next.LengthNanos + (ReadSigned() * TickNanos[first & 3]);
            entries.Add(new BatchEntry(log, number, position, new RowSpan(first >> 3, earliest, latest)));
        }

        return entries;
    }

    /// <summary>A row of <see cref="Tables.Entries"/>, as 0.1.0 wrote it.</summary>
    public static List<BatchEntry> ReadVersion1(LogId log, byte[] row) => Tables.Decode(row, (ref WireReader reader) =>
    {
        List<BatchEntry> entries = [];
        while (!reader.AtEnd)
        {
            entries.Add(new BatchEntry(log, reader.ReadLong(), reader.ReadLong(), RowSpan.Read(ref reader)));
        }

        return entries;
    });

    /// <summary>The next entry, if it is as far from the last as that was from the one before.</summary>
    private readonly record struct Prediction(BatchEntry? Last, long Number, long Position, long EarliestNanos, long LengthNanos)
    {
        public Prediction After(BatchEntry entry)
        {
            BatchEntry last = Last ?? entry;
            RowSpan span = entry.Span;
            return new(entry, entry.Number + 1, (2 * entry.Position) - last.Position, (2 * span.EarliestNanos) - last.Span.EarliestNanos, span.LatestNanos - span.EarliestNanos);
        }
    }
}
