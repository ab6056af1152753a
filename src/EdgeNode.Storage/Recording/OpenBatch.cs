using System.Buffers;
using EdgeNode.Codec;
using EdgeNode.Core;

namespace EdgeNode.Storage.Recording;

/// <summary>One stream's rows since the last seal or break, in the row layout, which can be cut after any row.</summary>
internal sealed class OpenBatch(string stream, TimeOrigin origin)
{
    /// <summary>A wild date gets a batch of its own. Otherwise its batch would meet every interval, and be in every proof.</summary>
    private const long MaxJumpNanos = 25 * 3600 * UnixNanos.PerSecond;

    /// <summary>Each row is flushed, so the writer needs little room of its own, and a thousand of them may be open.</summary>
    private const int SpareBytes = 128;

    private readonly ArrayBufferWriter<byte> bytes = new();
    private readonly Dictionary<string, int> indexes = new(StringComparer.Ordinal);
    private TelemetryWriter? writer;
    private Value[] row = [];
    private long? lastNanos;

    public string Stream => stream;

    public TimeOrigin Origin => origin;

    public int Length => bytes.WrittenCount;

    /// <summary>How many of the bytes are on the disk.</summary>
    public int SyncedLength { get; private set; }

    public ReadOnlySpan<byte> Unsynced => bytes.WrittenSpan[SyncedLength..];

    /// <summary>A copy of the rows that are on the disk. The others are not to be shown as recorded.</summary>
    public OpenRows Synced => new(origin, bytes.WrittenSpan[..SyncedLength].ToArray());

    /// <summary>Whether a reading can join: its time has the same origin and is near, no unit has changed, and there is room for its channels.</summary>
    public bool Takes(Reading reading)
    {
        int added = 0;
        for (int i = 0; i < reading.Fields.Count; i++)
        {
            Channel channel = reading.Fields[i].Channel;
            if (!indexes.TryGetValue(channel.Name, out int index))
            {
                added++;
            }
            else if (writer!.Channels[index].Unit != channel.Unit)
            {
                return false;
            }
        }

        bool jumps = lastNanos is { } last && Int128.Abs((Int128)reading.TimeNanos - last) > MaxJumpNanos;
        return !jumps && reading.Origin == origin && indexes.Count + added <= Channel.MaxCount;
    }

    public void Add(Reading reading)
    {
        writer ??= new TelemetryWriter(bytes, Layout.Rows, TimeUnit.Nanoseconds, SpareBytes);
        Array.Clear(row);
        for (int i = 0; i < reading.Fields.Count; i++)
        {
            (Channel channel, Value value) = reading.Fields[i];
            if (!indexes.TryGetValue(channel.Name, out int index))
            {
                index = writer.AddChannel(channel);
                indexes[channel.Name] = index;
                Array.Resize(ref row, indexes.Count);
            }

            row[index] = value;
        }

        lastNanos = reading.TimeNanos;
        writer.WriteRow(reading.TimeNanos, row);
        writer.Flush();
    }

    /// <summary>Takes bytes that were found in the journal. Such a batch takes no further readings.</summary>
    public void Recover(ReadOnlySpan<byte> found)
    {
        bytes.Write(found);
        MarkSynced();
    }

    public void MarkSynced() => SyncedLength = Length;
}
