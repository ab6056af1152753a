using EdgeNode.Chain;
using EdgeNode.Proofs;
using EdgeNode.Storage.Archive;

namespace EdgeNode.Storage;

/// <summary>Finds a stream's batches by time, as they were at one moment. It opens only the volumes that hold some, and takes the lock for one at a time.</summary>
internal sealed class StreamSearch
{
    private readonly StoreAccess access;
    private readonly List<(StreamEntry Stream, StreamPart Part)> parts;

    /// <summary>The caller holds the lock.</summary>
    public StreamSearch(StoreAccess access, OpenStore store, Hash160 device, string name)
    {
        this.access = access;
        parts = [.. store.Logs.Of(device).Select(log => store.Streams.Find(log.Id, name)).SelectMany(stream => stream.Parts.Select(part => (stream, part)))];
        Open = [.. access.SyncedBatchesOf(device).Where(batch => batch.Stream == name).Select(batch => batch.Synced)];
    }

    public List<OpenRows> Open { get; }

    /// <summary>
    /// The unbroken run of batches from the first to the last that has a row in a range. Time can step back, so some in between
    /// may have none. With <paramref name="bracket"/>, a neighbour is added on each side on which the run does not reach the range's edge.
    /// </summary>
    public List<BatchEntry> Between(long fromNanos, long toNanos, bool bracket)
    {
        int firstPart = parts.FindIndex(item => item.Part.Span.Overlaps(fromNanos, toNanos));
        int lastPart = parts.FindLastIndex(item => item.Part.Span.Overlaps(fromNanos, toNanos));

        List<BatchEntry> all = [.. Enumerable.Range(firstPart, lastPart - firstPart + 1).SelectMany(BatchesInPart)];
        int first = all.FindIndex(batch => batch.Span.Overlaps(fromNanos, toNanos));
        int last = all.FindLastIndex(batch => batch.Span.Overlaps(fromNanos, toNanos));
        if (first < 0)
        {
            return [];
        }

        List<BatchEntry> run = all[first..(last + 1)];
        if (bracket && run[0].Span.EarliestNanos > fromNanos)
        {
            run.InsertRange(0, first > 0 ? [all[first - 1]] : BatchesInPart(firstPart - 1).TakeLast(1));
        }

        if (bracket && run[^1].Span.LatestNanos < toNanos)
        {
            run.AddRange(all.Skip(last + 1).Concat(Enumerable.Range(lastPart + 1, 1).SelectMany(BatchesInPart)).Take(1));
        }

        return run;
    }

    private List<BatchEntry> BatchesInPart(int index)
    {
        if (index < 0 || index >= parts.Count)
        {
            return [];
        }

        (StreamEntry stream, StreamPart part) = parts[index];
        access.GiveWay();
        List<BatchEntry> listed = access.Read(store => store.Streams.Entries(stream, part.Volume));
        listed.RemoveAll(entry => entry.Number >= stream.NextNumber);
        return listed.Count >= part.Batches ? listed : WithUnlisted(listed, stream, part.Volume);
    }

    /// <summary>Where damage has taken a part of the index, the batches themselves say which stream they are of.</summary>
    private List<BatchEntry> WithUnlisted(List<BatchEntry> listed, StreamEntry stream, int volume)
    {
        HashSet<long> known = [.. listed.Select(entry => entry.Position)];
        LogEntry log = access.Read(store => store.Logs[stream.Log]);
        foreach (Extent extent in log.Extents.Where(extent => extent.Volume == volume))
        {
            for (long position = extent.Start; position < extent.End; position++)
            {
                Batch? batch = known.Contains(position) ? null : access.Read(store => store.Logs.TryRead(log, position));
                if (batch?.Stream == stream.Name && batch.Number < stream.NextNumber)
                {
                    listed.Add(new BatchEntry(log.Id, batch.Number, position, batch.Measure()));
                }
            }
        }

        listed.Sort((one, other) => one.Position.CompareTo(other.Position));
        return listed;
    }
}
