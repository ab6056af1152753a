using EdgeNode.Chain;
using EdgeNode.Proofs;
using EdgeNode.Storage.Database;

namespace EdgeNode.Storage.Archive;

/// <summary>Each stream's next number, and the index of its batches in each volume.</summary>
internal sealed class StreamTables(VolumeSet volumes)
{
    public StreamEntry Find(LogId log, string name) => DecodeOrBegin(log, name, volumes.Active.Get(Tables.Streams, Tables.Key(log, name)));

    public Dictionary<string, StreamEntry> FindAll(LogId log, IEnumerable<string> names) =>
        volumes.Active.GetAll(Tables.Streams, names.Distinct(), name => Tables.Key(log, name)).ToDictionary(row => row.Item, row => DecodeOrBegin(log, row.Item, row.Value));

    public IEnumerable<StreamEntry> Of(LogId log) => volumes.Active.Scan(Tables.Streams, Tables.Key(log)).Select(row => Decode(row.Value));

    /// <summary>Lists consecutive batches of some streams as being in the newest volume.</summary>
    public void Add(params IReadOnlyList<(StreamEntry Stream, List<BatchEntry> Batches)> added)
    {
        AddToIndex(volumes.Active, added.Select(one => (one.Stream.Name, one.Batches)));
        foreach ((StreamEntry stream, List<BatchEntry> batches) in added)
        {
            AddToEntry(stream, volumes.Active.Number, batches);
        }
    }

    /// <summary>Adds the batches of some streams to a volume's index.</summary>
    public static void AddToIndex(Volume volume, IEnumerable<(string Stream, List<BatchEntry> Batches)> streams)
    {
        IEnumerable<(byte[] Key, BatchEntry[] Batches)> rows =
            from stream in streams
            from row in stream.Batches.GroupBy(batch => batch.Number / IndexRow.MaxEntries)
            select (IndexRow.Key(row.First().Log, stream.Stream, row.First().Number), row.ToArray());
        foreach (((byte[] key, BatchEntry[] batches), byte[]? before) in volume.GetAll(Tables.Index, rows, row => row.Key))
        {
            volume.Put(Tables.Index, key, IndexRow.Write(IndexRow.Read(batches[0].Log, before ?? []).Concat(batches)));
        }
    }

    public void Save(StreamEntry stream) => volumes.Active.Put(Tables.Streams, Tables.Key(stream.Log, stream.Name), WireWriter.ToArray(stream.Write));

    /// <summary>Counts, in their stream's entry, batches that a volume holds.</summary>
    public void AddToEntry(StreamEntry stream, int volume, IReadOnlyList<BatchEntry> batches)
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

    private StreamEntry DecodeOrBegin(LogId log, string name, byte[]? value) => value is null ? new StreamEntry(log, name, 0, []) : Decode(value);

    private StreamEntry Decode(byte[] value)
    {
        StreamEntry entry = Tables.Decode(value, StreamEntry.Read);
        entry.Parts.RemoveAll(part => part.Volume < volumes.FirstVolume);
        return entry;
    }
}
