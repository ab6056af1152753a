using EdgeNode.Chain;
using EdgeNode.Proofs;

namespace EdgeNode.Storage.Archive;

/// <summary>One stream in one log: its next batch number, and which times each volume holds of it.</summary>
internal sealed record StreamEntry(LogId Log, string Name, long NextNumber, List<StreamPart> Parts)
{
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
    }

    public static StreamEntry Read(ref WireReader reader) => new(
        LogId.Read(ref reader),
        reader.ReadString(StreamName.MaxBytes),
        reader.ReadLong(),
        reader.ReadAll((ref WireReader from) => new StreamPart(from.ReadInt(), from.ReadLong(), RowSpan.Read(ref from))));
}

internal readonly record struct StreamPart(int Volume, long Batches, RowSpan Span);
