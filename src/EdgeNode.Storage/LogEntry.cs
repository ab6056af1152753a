using EdgeNode.Chain;
using EdgeNode.Proofs;
using EdgeNode.Storage.Archive;

namespace EdgeNode.Storage;

/// <summary>How far a log has come, and where its batches are.</summary>
/// <param name="Id">The log.</param>
/// <param name="Ordinal">Its place among its device's logs, in the order in which this store met them.</param>
/// <param name="Frontier">Its size and root.</param>
/// <param name="Extents">Which volume holds which of its batches, in order.</param>
/// <param name="Anchored">By network magic, the size up to which it is anchored there.</param>
internal sealed record LogEntry(LogId Id, int Ordinal, Frontier Frontier, List<Extent> Extents, Dictionary<uint, long> Anchored)
{
    public long Size => Frontier.Size;

    /// <summary>The position of the oldest batch held. It is above 0 after retention, or in a copy that began late.</summary>
    public long FirstHeld => Extents.Count > 0 ? Extents[0].Start : Size;

    public long AnchoredOn(uint? magic) => magic is { } network ? Anchored.GetValueOrDefault(network) : 0;

    public Extent? ExtentOf(long position) => Extents.Find(extent => extent.Start <= position && position < extent.End);

    public void Write(WireWriter writer)
    {
        Id.Write(writer);
        writer.WriteCount(Ordinal);
        Frontier.Write(writer);
        writer.WriteList(Extents, (extent, to) =>
        {
            to.WriteCount(extent.Volume);
            to.WriteLong(extent.Start);
            to.WriteLong(extent.End);
        });
        writer.WriteList(Anchored, (anchored, to) =>
        {
            to.WriteUInt32(anchored.Key);
            to.WriteLong(anchored.Value);
        });
    }

    public static LogEntry Read(ref WireReader reader) => new(
        LogId.Read(ref reader),
        reader.ReadInt(),
        Frontier.Read(ref reader),
        reader.ReadAll((ref WireReader from) => new Extent(from.ReadInt(), from.ReadLong(), from.ReadLong())),
        new(reader.ReadAll((ref WireReader from) => KeyValuePair.Create(from.ReadUInt32(), from.ReadLong()))));
}

/// <summary>The consecutive batches of a log, from one position up to another, that one volume holds.</summary>
internal sealed record Extent(int Volume, long Start, long End)
{
    /// <summary>Adds a position to the last extent if it continues that, and otherwise as a new one.</summary>
    public static void Append(List<Extent> extents, int volume, long position)
    {
        if (extents is [.., var last] && last.Volume == volume && last.End == position)
        {
            extents[^1] = last with { End = position + 1 };
        }
        else
        {
            extents.Add(new Extent(volume, position, position + 1));
        }
    }
}
