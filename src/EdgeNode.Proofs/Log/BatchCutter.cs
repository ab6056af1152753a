using System.Buffers;
using EdgeNode.Codec;

namespace EdgeNode.Proofs;

/// <summary>Packs any number of rows and cuts them into pieces that each fit a batch.</summary>
internal sealed class BatchCutter
{
    /// <summary>A proof holds whole batches, so longer ones would save little and disclose more than was asked for.</summary>
    public const int MaxRows = 4_096;

    // Counted at the most that values can take. One more row and all channel names still fit Batch.MaxBytes.
    private const int MaxValueBytes = 1 << 20;
    private const int NumberBytes = 12;

    /// <summary>Longer than a year, so that yearly readings still share a batch.</summary>
    private const long MaxJumpNanos = 400 * 86_400 * UnixNanos.PerSecond;

    private readonly ArrayBufferWriter<byte> buffer = new();
    private readonly TelemetryWriter writer;
    private RowSpan span;
    private int valueBytes;
    private long lastNanos;

    public BatchCutter() => writer = new TelemetryWriter(buffer, Layout.Packed, TimeUnit.Nanoseconds);

    /// <summary>Whether a row is so far from the last that it should begin a new piece. A batch with a wild date meets the range of every proof.</summary>
    public bool IsJump(long timeNanos) => span.Rows > 0 && Int128.Abs((Int128)timeNanos - lastNanos) > MaxJumpNanos;

    /// <summary>Adds a row, and says whether the piece is now full and must be <see cref="Cut"/>.</summary>
    /// <param name="channels">The channels so far. Until the next cut, later calls may only add to them.</param>
    /// <param name="timeNanos">The row's time.</param>
    /// <param name="values">The row's values.</param>
    public bool Add(IReadOnlyList<Channel> channels, long timeNanos, ReadOnlySpan<Value> values)
    {
        for (int i = writer.Channels.Count; i < channels.Count; i++)
        {
            writer.AddChannel(channels[i]);
        }

        writer.WriteRow(timeNanos, values);
        span = span.With(timeNanos);
        lastNanos = timeNanos;
        valueBytes += NumberBytes * (channels.Count + 1);
        foreach (ref readonly Value value in values)
        {
            valueBytes += value.IsWide || value.Text is not null ? Value.MaxTextBytes : 0;
        }

        return span.Rows == MaxRows || valueBytes >= MaxValueBytes;
    }

    /// <summary>The rows since the last cut, or null when there are none.</summary>
    public PackedRows? Cut(TimeOrigin origin)
    {
        writer.Complete();
        PackedRows? rows = span.Rows == 0 ? null : new PackedRows(origin, span, buffer.WrittenSpan.ToArray());
        buffer.ResetWrittenCount();
        writer.Reset(buffer, TimeUnit.Nanoseconds);
        (span, valueBytes) = (default, 0);
        return rows;
    }

    /// <summary>Packs all the rows of a reader.</summary>
    public IEnumerable<PackedRows> Pack(TelemetryReader reader, TimeOrigin origin)
    {
        while (reader.Read())
        {
            if (Add(reader.Channels, reader.TimeNanos, reader.Values))
            {
                yield return Cut(origin)!;
            }
        }

        if (Cut(origin) is { } rest)
        {
            yield return rest;
        }
    }
}
