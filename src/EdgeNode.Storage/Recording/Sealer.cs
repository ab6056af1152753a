using EdgeNode.Proofs;
using EdgeNode.Storage.Archive;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Storage.Recording;

/// <summary>Turns the journal's rows and staged imports into batches of the device's own log.</summary>
internal sealed class Sealer(IDisk disk, OpenStore store, StoreOptions options)
{
    private const int ImportBytesPerCommit = 512 << 10;
    private const string ImportedKey = "store/imported/";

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

    /// <summary>Decides an import, unless the stream already has these very rows. <see cref="FinishImport"/> must follow.</summary>
    public bool BeginImport(StagedImport staged)
    {
        var import = new PendingImport(staged.FileName, staged.Stream, staged.Finish(), 0);
        if (store.Volumes.Active.Get(Tables.State, Tables.Key(ImportedKey + import.Fingerprint)) is not null)
        {
            return false;
        }

        // A decided import must be finished before anything else is written, so one that cannot fit is not begun.
        long needed = (staged.Bytes * 3 / 2) + Math.Min(4 * staged.Bytes, 4 * ImportBytesPerCommit);
        if (disk.FreeBytes < needed)
        {
            throw new IOException($"The disk is too full: this import needs {needed / 1024} KB in {disk.Place}, and {disk.FreeBytes / 1024} KB are free. Nothing was recorded.");
        }

        staged.IsHandedOver = true;
        store.Volumes.State.Import = import;
        store.Volumes.Commit();
        return true;
    }

    /// <summary>Seals what is left of the decided import, if there is one.</summary>
    public void FinishImport(BlockId? after)
    {
        if (store.Volumes.State.Import is not { } import)
        {
            return;
        }

        List<PackedRows> pieces = [];
        (long seen, int bytes) = (0, 0);
        void SealPieces()
        {
            store.Volumes.MakeRoom(options.MaxVolumeBytes);
            LogEntry log = store.OwnLog;
            Append(log, import.Stream, pieces, after);
            store.Logs.Save(log);
            store.Volumes.State.Import = import with { Sealed = seen };
            pieces.Clear();
            bytes = 0;
        }

        bool whole = StagedImport.Read(disk, import.File, rows =>
        {
            if (bytes >= ImportBytesPerCommit)
            {
                SealPieces();
                store.Volumes.Commit();
            }

            if (seen++ >= import.Sealed)
            {
                pieces.Add(rows);
                bytes += rows.Telemetry.Length;
            }
        });

        SealPieces();
        store.Volumes.State.Import = null;
        if (whole)
        {
            store.Volumes.Active.Put(Tables.State, Tables.Key(ImportedKey + import.Fingerprint), []);
        }
        else
        {
            store.SetAside(import.File, $"An interrupted import into '{import.Stream}' was damaged, and only its first {Math.Max(seen, import.Sealed)} batches are recorded.");
        }

        store.Volumes.Commit();
        disk.Delete(import.File);
    }

    /// <summary>Appends batches to a stream. The caller saves the log's entry.</summary>
    public void Append(LogEntry log, string name, List<PackedRows> pieces, BlockId? after)
    {
        StreamEntry stream = store.Streams.Find(log.Id, name);
        List<BatchEntry> entries = [];
        foreach (PackedRows rows in pieces)
        {
            entries.Add(new BatchEntry(log.Id, stream.NextNumber + entries.Count, log.Size, rows.Span));
            store.Logs.Append(log, Batch.Seal(name, entries[^1].Number, rows, after));
        }

        if (entries.Count > 0)
        {
            store.Streams.Add(stream, entries);
        }
    }
}
