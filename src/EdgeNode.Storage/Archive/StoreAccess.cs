using EdgeNode.Chain;
using EdgeNode.Core;
using EdgeNode.Proofs;
using EdgeNode.Storage.Disk;
using EdgeNode.Storage.Recording;

namespace EdgeNode.Storage.Archive;

/// <summary>
/// The store's one lock, and its recovery. Every view reaches the tables and the journal through here.
/// </summary>
internal sealed class StoreAccess : IDisposable
{
    private readonly Lock gate = new();
    private OpenStore? open;
    private string? damage;
    private bool settled;
    private bool disposed;

    /// <exception cref="NewerFormatException">A newer version wrote this store. Nothing has been changed.</exception>
    public StoreAccess(IDisk disk, Hash160 device, StoreOptions options)
    {
        (Disk, Device, Options) = (disk, device, options);
        try
        {
            Journal = new Journal(Disk);
            Mark = new SignedMark(Disk);
            Use(RemoveAbandonedImports);
        }
        catch (IOException) when (Journal is not null && Mark is not null)
        {
            // A full disk is no reason not to start. Each call tries again, and reports the cause until it is gone.
        }
        catch
        {
            Release();
            throw;
        }
    }

    public Hash160 Device { get; }

    public IDisk Disk { get; }

    public StoreOptions Options { get; }

    /// <summary>To be used only under the lock, like <see cref="Mark"/>.</summary>
    public Journal Journal { get; } = null!;

    public SignedMark Mark { get; } = null!;

    /// <summary>Whether the last recovery got through.</summary>
    public bool IsRecovered => open is not null;

    /// <summary>The newest verified block, if the node has told of one since the start.</summary>
    public BlockId? NewestBlock { get; set; }

    public Sealer SealerOf(OpenStore store) => new(Disk, store, Options);

    public BlockId? SealedAfter(OpenStore store) => NewestBlock ?? store.Volumes.State.NewestBlock;

    public void Dispose()
    {
        lock (gate)
        {
            try
            {
                // This leaves a plain, whole LiteDB file and an empty journal behind. Nothing depends on it.
                open?.Volumes.Active.Pages.Checkpoint();
                if (open is not null)
                {
                    Journal.Tidy();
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

    /// <summary>Reads the tables.</summary>
    public T Read<T>(Func<OpenStore, T> read) => Run(read, writes: false);

    /// <summary>Runs a step that leaves the tables as they are. It may change the journal or the signed mark.</summary>
    public T Use<T>(Func<OpenStore, T> step) => Run(step, writes: false);

    /// <inheritdoc cref="Use{T}"/>
    public void Use(Action<OpenStore> step) => Use(store =>
    {
        step(store);
        return true;
    });

    /// <summary>Runs a step that does not need the tables, and so works while they cannot be recovered.</summary>
    public T Locked<T>(Func<T> step)
    {
        lock (gate)
        {
            return step();
        }
    }

    /// <summary>Changes the tables in one commit.</summary>
    public T Write<T>(Func<OpenStore, T> change) => Run(
        store =>
        {
            store.Volumes.MakeRoom(Options.MaxVolumeBytes);
            T result = change(store);
            store.Volumes.Commit();
            return result;
        },
        writes: true);

    private void RemoveAbandonedImports(OpenStore store)
    {
        foreach (string name in Disk.List().Where(name => name.StartsWith(StagedImport.FilePrefix, StringComparison.Ordinal) && name != store.Volumes.State.Import?.File))
        {
            Disk.Delete(name);
        }
    }

    private T Run<T>(Func<OpenStore, T> use, bool writes)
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
                catch (Exception error) when (error is DamageException && open?.Volumes.Active.IsDamaged == true && again)
                {
                    damage = error.Message;
                    Close();
                }
                catch when (writes || open?.Volumes.Active.IsDamaged == true)
                {
                    Close();
                    throw;
                }
            }
        }
    }

    private OpenStore Recover()
    {
        var store = new OpenStore(Disk);
        try
        {
            store.Recover(Device, Journal, Mark, damage);
            damage = null;
            if (!settled)
            {
                Journal.Settle();
                settled = true;
            }

            // Readers must never see half of an import.
            SealerOf(store).FinishImport(SealedAfter(store));
            return open = store;
        }
        catch (Exception error)
        {
            damage ??= error is DamageException && store.Volumes.Active.IsDamaged ? error.Message : null;
            store.Dispose();
            throw;
        }
    }

    private void Close()
    {
        open?.Dispose();
        open = null;
    }

    private void Release()
    {
        disposed = true;
        Close();
        Journal?.Dispose();
        Mark?.Dispose();
    }
}
