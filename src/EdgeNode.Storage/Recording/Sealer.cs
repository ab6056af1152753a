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
        foreach (OpenBatch open in journal.Batches)
        {
            Append(log, open.Stream, [.. cutter.Pack(open.Synced.ReadRows(), open.Origin)], after);
        }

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
        List<BatchEntry> entries = [];
        foreach (PackedRows rows in pieces)
        {
            entries.Add(new BatchEntry(log.Id, stream.NextNumber + entries.Count, log.Size, rows.Span));
            store.Logs.Append(log, Batch.Seal(name, entries[^1].Number, rows, after, store.Runs.SaltFor(log.Size)));
        }

        if (entries.Count > 0)
        {
            store.Streams.Add(stream, entries);
        }
    }
}
