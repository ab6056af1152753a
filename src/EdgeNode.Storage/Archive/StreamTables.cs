using EdgeNode.Chain;
using EdgeNode.Proofs;
using EdgeNode.Storage.Database;

namespace EdgeNode.Storage.Archive;

/// <summary>Each stream's next number, and the index of its batches in each volume.</summary>
internal sealed class StreamTables(VolumeSet volumes)
{
    public StreamEntry Find(LogId log, string name) =>
        volumes.Active.Get(Tables.Streams, Tables.Key(log, name)) is { } value ? Decode(value) : new StreamEntry(log, name, 0, []);

    public IEnumerable<StreamEntry> Of(LogId log) => volumes.Active.Scan(Tables.Streams, Tables.Key(log)).Select(row => Decode(row.Value));

    /// <summary>Lists consecutive batches of a stream as being in the newest volume.</summary>
    public void Add(StreamEntry stream, IReadOnlyList<BatchEntry> batches)
    {
        List(volumes.Active, stream.Name, batches);
        Count(stream, volumes.Active.Number, batches);
    }

    /// <summary>Adds batches of one stream to a volume's index.</summary>
    public static void List(Volume volume, string stream, IReadOnlyList<BatchEntry> batches)
    {
        foreach (IGrouping<long, BatchEntry> row in batches.GroupBy(batch => batch.Number / IndexRow.MaxEntries))
        {
            BatchEntry first = row.First();
            byte[] key = IndexRow.Key(first.Log, stream, first.Number);
            volume.Put(Tables.Index, key, IndexRow.Write(IndexRow.Read(first.Log, volume.Get(Tables.Index, key) ?? []).Concat(row)));
        }
    }

    public void Save(StreamEntry stream) => volumes.Active.Put(Tables.Streams, Tables.Key(stream.Log, stream.Name), WireWriter.ToArray(stream.Write));

    /// <summary>Counts batches that a volume lists.</summary>
    public void Count(StreamEntry stream, int volume, IReadOnlyList<BatchEntry> batches)
    {
        if (stream.Parts is not [.., var last] || last.Volume != volume)
        {
            stream.Parts.Add(new StreamPart(volume, 0, default));
        }

        stream.Parts[^1] = batches.Aggregate(stream.Parts[^1], (part, batch) => new StreamPart(volume, part.Batches + 1, part.Span.With(batch.Span)));
        Save(stream with { NextNumber = batches[^1].Number + 1, NewestNanos = batches[^1].Span.LatestNanos });
    }

    /// <summary>How many of a stream's batches stand at or after a position.</summary>
    public long CountFrom(LogEntry log, string name, long position)
    {
        StreamEntry stream = Find(log.Id, name);
        int volume = log.ExtentOf(position)?.Volume ?? 0;
        return stream.Parts.Sum(part => part.Volume > volume ? part.Batches : part.Volume == volume ? Entries(stream, volume).Count(batch => batch.Position >= position) : 0);
    }

    /// <summary>A stream's batches in one volume, as far as its index can be read.</summary>
    public List<BatchEntry> Entries(StreamEntry stream, int volume)
    {
        byte[] prefix = IndexRow.Prefix(stream.Log, stream.Name);
        return [.. volumes[volume].Scan(Tables.Entries, prefix).SelectMany(row => IndexRow.ReadVersion1(stream.Log, row.Value)),
            .. volumes[volume].Scan(Tables.Index, prefix).SelectMany(row => IndexRow.Read(stream.Log, row.Value))];
    }

    private StreamEntry Decode(byte[] value)
    {
        StreamEntry entry = Tables.Decode(value, StreamEntry.Read);
        entry.Parts.RemoveAll(part => part.Volume < volumes.FirstVolume);
        return entry;
    }
}
