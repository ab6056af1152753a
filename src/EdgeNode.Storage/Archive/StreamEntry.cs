using EdgeNode.Chain;
using EdgeNode.Proofs;

namespace EdgeNode.Storage.Archive;

/// <summary>One stream in one log: its next batch number, and which times each volume holds of it.</summary>
internal sealed record StreamEntry(LogId Log, string Name, long NextNumber, List<StreamPart> Parts)
{
    /// <summary>The latest time in the batch that was sealed last. Version 0.1.0 did not note it.</summary>
    public long? NewestNanos { get; init; }

    public void Write(WireWriter writer)
    {
        Log.Write(writer);
        writer.WriteString(Name);
        writer.WriteLong(NextNumber);
        writer.WriteList(Parts, (part, to) =>
        {
            to.WriteCount(part.Volume);
            to.WriteLong(part.Batches);
            part.Span.Write(to);
        });
        if (NewestNanos is { } newest)
        {
            writer.WriteInt64(newest);
        }
    }

    public static StreamEntry Read(ref WireReader reader) => new(
        LogId.Read(ref reader),
        reader.ReadString(StreamName.MaxBytes),
        reader.ReadLong(),
        reader.ReadAll((ref WireReader from) => new StreamPart(from.ReadInt(), from.ReadLong(), RowSpan.Read(ref from))))
    {
        NewestNanos = reader.AtEnd ? null : reader.ReadInt64(),
    };
}

internal readonly record struct StreamPart(int Volume, long Batches, RowSpan Span);
