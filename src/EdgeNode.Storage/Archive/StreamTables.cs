using EdgeNode.Chain;
using EdgeNode.Proofs;

namespace EdgeNode.Storage.Archive;

/// <summary>Finds a stream's batches by time, opening only the volumes that hold some.</summary>
internal sealed class StreamTables(VolumeSet volumes)
{
    private const int EntriesPerRow = 64;

    public StreamEntry Find(LogId log, string name) =>
        volumes.Active.Get(Tables.Streams, Tables.Key(log, name)) is { } value ? Decode(value) : new StreamEntry(log, name, 0, []);

    public IEnumerable<StreamEntry> Of(Hash160 device) => volumes.Active.Scan(Tables.Streams, device.AsSpan().ToArray()).Select(row => Decode(row.Value));

    /// <summary>Lists consecutive batches of a stream as being in the newest volume.</summary>
    public void Add(StreamEntry stream, IReadOnlyList<BatchEntry> batches)
    {
        foreach (IGrouping<long, BatchEntry> row in batches.GroupBy(batch => batch.Number / EntriesPerRow))
        {
            byte[] key = Tables.Key(EntriesPrefix(stream), row.Key);
            volumes.Active.Put(Tables.Entries, key, WireWriter.ToArray(writer =>
            {
                writer.WriteBytes(volumes.Active.Get(Tables.Entries, key));
                foreach (BatchEntry batch in row)
                {
                    writer.WriteLong(batch.Number);
                    writer.WriteLong(batch.Position);
                    batch.Span.Write(writer);
                }
            }));
        }

        Count(stream, volumes.Active.Number, batches);
    }

    /// <summary>Counts batches that a volume lists.</summary>
    public void Count(StreamEntry stream, int volume, IReadOnlyList<BatchEntry> batches)
    {
        if (stream.Parts is not [.., var last] || last.Volume != volume)
        {
            stream.Parts.Add(new StreamPart(volume, 0, default));
        }

        stream.Parts[^1] = batches.Aggregate(stream.Parts[^1], (part, batch) => new StreamPart(volume, part.Batches + 1, part.Span.With(batch.Span)));
        volumes.Active.Put(Tables.Streams, Tables.Key(stream.Log, stream.Name), WireWriter.ToArray((stream with { NextNumber = batches[^1].Number + 1 }).Write));
    }

    /// <summary>
    /// The unbroken run of batches from the first to the last that has a row in a range. Time can step back, so some in between
    /// may have none. With <paramref name="bracket"/>, a neighbour is added on each side on which the run does not reach the range's edge.
    /// </summary>
    public List<BatchEntry> Between(IEnumerable<LogEntry> logs, string name, long fromNanos, long toNanos, bool bracket)
    {
        List<(StreamEntry Stream, StreamPart Part)> parts = [.. logs.Select(log => Find(log.Id, name)).SelectMany(stream => stream.Parts.Select(part => (stream, part)))];
        int firstPart = parts.FindIndex(item => item.Part.Span.Overlaps(fromNanos, toNanos));
        int lastPart = parts.FindLastIndex(item => item.Part.Span.Overlaps(fromNanos, toNanos));
        IEnumerable<BatchEntry> In(int part) => part >= 0 && part < parts.Count ? Entries(parts[part].Stream, parts[part].Part.Volume) : [];

        List<BatchEntry> all = [.. Enumerable.Range(firstPart, lastPart - firstPart + 1).SelectMany(In)];
        int first = all.FindIndex(batch => batch.Span.Overlaps(fromNanos, toNanos));
        int last = all.FindLastIndex(batch => batch.Span.Overlaps(fromNanos, toNanos));
        if (first < 0)
        {
            return [];
        }

        List<BatchEntry> run = all[first..(last + 1)];
        if (bracket && run[0].Span.EarliestNanos > fromNanos)
        {
            run.InsertRange(0, first > 0 ? [all[first - 1]] : In(firstPart - 1).TakeLast(1));
        }

        if (bracket && run[^1].Span.LatestNanos < toNanos)
        {
            run.AddRange(all.Skip(last + 1).Concat(Enumerable.Range(lastPart + 1, 1).SelectMany(In)).Take(1));
        }

        return run;
    }

    /// <summary>How many of a stream's batches stand at or after a position.</summary>
    public long CountFrom(LogEntry log, string name, long position)
    {
        StreamEntry stream = Find(log.Id, name);
        int volume = log.ExtentOf(position)?.Volume ?? 0;
        return stream.Parts.Sum(part => part.Volume > volume ? part.Batches : part.Volume == volume ? Entries(stream, volume).Count(batch => batch.Position >= position) : 0);
    }

    private static byte[] EntriesPrefix(StreamEntry stream) => [.. Tables.Key(stream.Log, stream.Name), 0];

    private IEnumerable<BatchEntry> Entries(StreamEntry stream, int volume) =>
        volumes[volume].Scan(Tables.Entries, EntriesPrefix(stream)).SelectMany(row => Tables.Decode(row.Value, (ref WireReader reader) =>
        {
            List<BatchEntry> entries = [];
            while (!reader.AtEnd)
            {
                entries.Add(new BatchEntry(stream.Log, reader.ReadLong(), reader.ReadLong(), RowSpan.Read(ref reader)));
            }

            return entries;
        }));

    private StreamEntry Decode(byte[] value)
    {
        StreamEntry entry = Tables.Decode(value, StreamEntry.Read);
        entry.Parts.RemoveAll(part => part.Volume < volumes.FirstVolume);
        return entry;
    }
}
