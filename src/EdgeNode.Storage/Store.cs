using EdgeNode.Chain;
using EdgeNode.Proofs;
using EdgeNode.Storage.Disk;
using EdgeNode.Storage.Recording;

namespace EdgeNode.Storage;

/// <summary>
/// Everything that a node keeps: open rows in the journal, and batches, receipts and state in LiteDB. Any thread may call it.
/// A change is durable when its call returns. One that throws <see cref="IOException"/> happened whole or not at all, and the
/// store recovers by itself at the next call, so callers simply try again later.
/// This file is the lock and the recovery; the other parts of the class are the calls.
/// </summary>
internal sealed partial class Store : IDisposable
{
    private readonly Lock gate = new();
    private readonly IDisk disk;
    private readonly KeyPair key;
    private readonly StoreOptions options;
    private readonly Journal journal;
    private readonly SignedMark mark;
    private OpenStore? open;
    private string? damage;
    private bool settled;
    private bool disposed;

    /// <exception cref="NewerFormatException">A newer version wrote this store. Nothing has been changed.</exception>
    public Store(IDisk disk, KeyPair key, StoreOptions options)
    {
        (this.disk, this.key, this.options) = (disk, key, options);
        try
        {
            journal = new Journal(disk);
            mark = new SignedMark(disk);
            Read(RemoveAbandonedImports);
        }
        catch (IOException) when (journal is not null && mark is not null)
        {
            // A full disk is no reason not to start. Each call tries again, and reports the cause until it is gone.
        }
        catch
        {
            Release();
            throw;
        }
    }

    /// <summary>Raised, outside the lock, when the device's own log has grown.</summary>
    public event Action? Sealed;

    /// <summary>Raised, outside the lock, with the receipts that were stored.</summary>
    public event Action<IReadOnlyList<Receipt>>? Anchored;

    public Hash160 Device => key.ScriptHash;

    public void Dispose()
    {
        lock (gate)
        {
            try
            {
                // This leaves a plain, whole LiteDB file and an empty journal behind. Nothing depends on it.
                open?.Shelf.Active.Pages.Checkpoint();
                if (open is not null)
                {
                    journal.Tidy();
                }
            }
            catch (IOException)
            {
                // The next start replays the write-ahead file instead.
            }
            finally
            {
                Release();
            }
        }
    }

    private void RemoveAbandonedImports(OpenStore store)
    {
        foreach (string name in disk.List().Where(name => name.StartsWith(StagedImport.FilePrefix, StringComparison.Ordinal) && name != store.Shelf.State.Import?.File))
        {
            disk.Delete(name);
        }
    }

    private T Read<T>(Func<OpenStore, T> read) => Use(read, writes: false);

    private void Read(Action<OpenStore> read) => Read(store =>
    {
        read(store);
        return true;
    });

    private T Write<T>(Func<OpenStore, T> change) => Use(
        store =>
        {
            store.Shelf.MakeRoom(options.MaxVolumeBytes);
            T result = change(store);
            store.Shelf.Commit();
            return result;
        },
        writes: true);

    private T Use<T>(Func<OpenStore, T> use, bool writes)
    {
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(disposed, this);
            for (bool again = true; ; again = false)
            {
                try
                {
                    return use(open ?? Recover());
                }
                catch (Exception error) when (error is DamageException && open?.Shelf.Active.IsDamaged == true && again)
                {
                    damage = error.Message;
                    Close();
                }
                catch when (writes || open?.Shelf.Active.IsDamaged == true)
                {
                    Close();
                    throw;
                }
            }
        }
    }

    private OpenStore Recover()
    {
        var store = new OpenStore(disk);
        try
        {
            store.Recover(Device, journal, mark, damage);
            damage = null;
            if (!settled)
            {
                journal.Settle();
                settled = true;
            }

            // Readers must never see half of an import.
            SealerOf(store).FinishImport(SealedAfter(store));
            return open = store;
        }
        catch (Exception error)
        {
            damage ??= error is DamageException && store.Shelf.Active.IsDamaged ? error.Message : null;
            store.Dispose();
            throw;
        }
    }

    private Sealer SealerOf(OpenStore store) => new(disk, store, options);

    private void Close()
    {
        open?.Dispose();
        (open, ownStreams) = (null, null);
    }

    private void Release()
    {
        disposed = true;
        Close();
        journal?.Dispose();
        mark?.Dispose();
    }
}
