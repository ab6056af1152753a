using EdgeNode.Chain;
using EdgeNode.Proofs;
using EdgeNode.Storage.Archive;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Storage.Recording;

/// <summary>Seals a staged import in many short commits, so that recording goes on between them.</summary>
/// <param name="disk">Where it is staged.</param>
/// <param name="import">The import, which has been decided.</param>
/// <param name="commit">Runs a step as one commit, and tells it the newest verified block.</param>
internal sealed class ImportSealer(IDisk disk, PendingImport import, Action<Action<OpenStore, BlockId?>> commit)
{
    private const int BytesPerCommit = 256 << 10;
    private const int MaxBatchesPerCommit = 32;

    private readonly List<PackedRows> pieces = [];
    private long batchesRead;

    /// <summary>Whether an import with these very rows was once finished. They may have been lost or removed since.</summary>
    public static bool WasImported(OpenStore store, Hash256 fingerprint) => store.Volumes.Active.Get(Tables.State, ImportedKey(fingerprint)) is not null;

    /// <summary>A decided import must be finished, so one that cannot fit is not begun.</summary>
    public static void RequireSpace(StagedImport staged, long freeBytes, string place)
    {
        long neededBytes = (staged.Bytes * 3 / 2) + Math.Min(4 * staged.Bytes, 8 * BytesPerCommit);
        if (freeBytes < neededBytes)
        {
            throw new IOException($"The disk is too full: this import needs {neededBytes / 1024} KB in {place}, and {Math.Max(0, freeBytes) / 1024} KB are free. Nothing was recorded.");
        }
    }

    /// <summary>Seals what is left of it.</summary>
    public void Finish()
    {
        bool whole = StagedImport.Read(disk, import.File, rows =>
        {
            if (pieces.Count == MaxBatchesPerCommit || pieces.Sum(piece => piece.Telemetry.Length) >= BytesPerCommit)
            {
                Commit(_ => { });
            }

            if (batchesRead >= import.Sealed)
            {
                pieces.Add(rows);
            }

            batchesRead++;
        });

        Commit(store =>
        {
            store.Volumes.State.Import = null;
            if (whole)
            {
                store.Volumes.Active.Put(Tables.State, ImportedKey(import.Fingerprint), []);
            }
            else
            {
                store.SetAside(import.File, $"An interrupted import into '{import.Stream}' was damaged, and only its first {Math.Max(batchesRead, import.Sealed)} batches are recorded.");
            }
        });
        disk.Delete(import.File);
    }

    private static byte[] ImportedKey(Hash256 fingerprint) => Tables.Key($"store/imported/{fingerprint}");

    private void Commit(Action<OpenStore> last)
    {
        commit((store, after) =>
        {
            // A recovery since the last step has finished the import.
            if (store.Volumes.State.Import?.File != import.File)
            {
                return;
            }

            LogEntry log = store.OwnLog;
            new Sealer(store).Append(log, import.Stream, pieces, after);
            store.Logs.Save(log);
            store.Volumes.State.Import = import with { Sealed = batchesRead };
            last(store);
        });
        pieces.Clear();
    }
}
