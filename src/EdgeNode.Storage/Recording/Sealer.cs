using EdgeNode.Proofs;
using EdgeNode.Storage.Archive;

namespace EdgeNode.Storage.Recording;

/// <summary>Turns the journal's rows into batches of the device's own log.</summary>
internal sealed class Sealer(OpenStore store)
{
    /// <summary>Seals all open batches in one commit with whatever <paramref name="last"/> appends, and returns how many batches they made.</summary>
    public int Seal(Journal journal, BlockId? after, Action? last = null)
    {
        journal.Sync();
        if (journal.Batches.Count == 0)
        {
            last?.Invoke();
            return 0;
        }

        var cutter = new BatchCutter();
        LogEntry log = store.OwnLog;
        long before = log.Size;
        Dictionary<string, StreamEntry> streams = store.Streams.FindAll(log.Id, journal.Batches.Select(open => open.Stream));
        Append(log, journal.Batches.SelectMany(open => cutter.Pack(open.Synced.ReadRows(), open.Origin).Select(rows => (streams[open.Stream], rows))), after);
        store.Logs.Save(log);
        store.Volumes.State.SealedEpoch = journal.Epoch;
        last?.Invoke();
        store.Volumes.Commit();
        journal.Begin(journal.Epoch + 1);
        return (int)(log.Size - before);
    }

    /// <summary>Appends batches to a stream. The caller saves the log's entry.</summary>
    public void Append(LogEntry log, string name, List<PackedRows> pieces, BlockId? after)
    {
        StreamEntry stream = store.Streams.Find(log.Id, name);
        Append(log, pieces.Select(rows => (stream, rows)), after);
    }

    private void Append(LogEntry log, IEnumerable<(StreamEntry Stream, PackedRows Rows)> pieces, BlockId? after)
    {
        OrderedDictionary<string, (StreamEntry Stream, List<BatchEntry> Batches)> added = [];
        foreach ((StreamEntry stream, PackedRows rows) in pieces)
        {
            added.TryAdd(stream.Name, (stream, []));
            List<BatchEntry> entries = added[stream.Name].Batches;
            entries.Add(new BatchEntry(log.Id, stream.NextNumber + entries.Count, log.Size, rows.Span));
            store.Logs.Append(log, Batch.Seal(stream.Name, entries[^1].Number, rows, after, store.Runs.SaltFor(log.Size)));
        }

        store.Streams.Add(added.Values);
    }
}
