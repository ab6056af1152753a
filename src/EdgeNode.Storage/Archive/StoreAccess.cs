using EdgeNode.Chain;
using EdgeNode.Core;
using EdgeNode.Proofs;
using EdgeNode.Storage.Database;
using EdgeNode.Storage.Disk;
using EdgeNode.Storage.Recording;
using EdgeNode.Storage.Upkeep;

namespace EdgeNode.Storage.Archive;

/// <summary>
/// The store's one lock, and its recovery. Every view reaches the tables and the journal through here.
/// </summary>
internal sealed class StoreAccess : IDisposable
{
    private readonly Lock gate = new();
    private readonly IDisk realDisk;
    private OpenStore? open;
    private string? damage;
    private string? removal;
    private bool isJournalSettled;
    private int waiting;
    private bool disposed;

    /// <exception cref="NewerFormatException">A newer version wrote this store. Nothing has been changed.</exception>
    public StoreAccess(IDisk disk, Hash160 device, StoreOptions options)
    {
        Disk = disk;
        realDisk = disk;
        Device = device;
        Options = options;
        Reserve = new Reserve(disk, options.ReserveBytes);
        try
        {
            OpenFiles();
            Use(RemoveAbandonedImports);
        }
        catch (Exception error) when (DiskErrors.IsReadOnly(error) || (options.IsForOneCommand && error is IOException and not DamageException))
        {
            Freeze(ReadOnlyCause(error));
        }
        catch (IOException) when (Journal is not null && Mark is not null)
        {
            // A full disk is no reason not to start. Each call tries again, and reports the cause until it is gone.
        }
        catch
        {
            CloseForGood();
            throw;
        }
    }

    public Hash160 Device { get; }

    public IDisk Disk { get; private set; }

    public Reserve Reserve { get; }

    /// <summary>Held from an import's first commit to its last. It is taken before the store's lock, never under it.</summary>
    public Lock Importing { get; } = new();

    public long FreeBytes => realDisk.FreeBytes;

    /// <summary>Why nothing can be changed any more, or null.</summary>
    public string? FrozenBecause { get; private set; }

    public StoreOptions Options { get; }

    /// <summary>To be used only under the lock, like <see cref="Mark"/>.</summary>
    public Journal Journal { get; private set; } = null!;

    public SignedMark Mark { get; private set; } = null!;

    /// <summary>Whether the last recovery got through.</summary>
    public bool IsRecovered => open is not null;

    /// <summary>The newest verified block, if the node has told of one since the start.</summary>
    public BlockId? NewestBlock { get; set; }

    public BlockId? SealedAfter(OpenStore store) => NewestBlock ?? store.Volumes.State.NewestBlock;

    /// <summary>A device's open batches that have rows on the disk. Only this device has any. The caller holds the lock.</summary>
    public IEnumerable<OpenBatch> SyncedBatchesOf(Hash160 device) => Journal.Batches.Where(batch => device == Device && batch.SyncedLength > 0);

    public void Dispose()
    {
        lock (gate)
        {
            try
            {
                // This leaves a plain, whole LiteDB file and an empty journal behind. Nothing depends on it.
                if (open is not null && FrozenBecause is null)
                {
                    open.Volumes.Active.Pages.Checkpoint();
                    Journal.ClearSealed();
                }
            }
            catch (IOException)
            {
                // The next start replays the write-ahead file instead.
            }
            finally
            {
                CloseForGood();
            }
        }
    }

    /// <summary>Reads the tables, even on a disk that has turned read-only.</summary>
    public T Read<T>(Func<OpenStore, T> read)
    {
        try
        {
            return Run(read, writes: false);
        }
        catch (Exception error) when (DiskErrors.IsReadOnly(error))
        {
            Freeze(ReadOnlyCause(error));
            return Run(read, writes: false);
        }
    }

    /// <summary>Runs a step that leaves the tables as they are. It may change the journal or the signed mark.</summary>
    public T Use<T>(Func<OpenStore, T> step) => Locked(() =>
    {
        RequireWritable();
        return Run(step, writes: false);
    });

    /// <inheritdoc cref="Use{T}"/>
    public void Use(Action<OpenStore> step) => Use(store =>
    {
        step(store);
        return true;
    });

    /// <summary>Runs a step that does not need the tables, and so works while they cannot be recovered.</summary>
    public T Locked<T>(Func<T> step)
    {
        using (Enter())
        {
            return step();
        }
    }

    /// <summary>Lets those who wait for the lock go first. Long work calls it between its steps, since the lock itself is not fair.</summary>
    public void GiveWay()
    {
        const int MaxPauses = 20;
        for (int pause = 0; pause < MaxPauses && Volatile.Read(ref waiting) > 0; pause++)
        {
            Thread.Sleep(1);
        }
    }

    /// <summary>Goes on with the store as it is now, for reading only, and never touches its folder again.</summary>
    public void Freeze(string because)
    {
        using Lock.Scope held = Enter();
        if (FrozenBecause is not null || disposed)
        {
            return;
        }

        string[] newest = VolumeFiles.Names(VolumeFiles.NumbersIn(Disk).LastOrDefault());
        var frozen = new FrozenDisk(Disk, name => name is Journal.FileName or SignedMark.FileName || newest.Contains(name));
        CloseFiles();
        Disk = frozen;
        FrozenBecause = because;
        isJournalSettled = false;
        OpenFiles();
    }

    /// <summary>Makes the next call begin with a recovery, which finishes what a failure has left half done.</summary>
    public void RecoverAgain()
    {
        using Lock.Scope held = Enter();
        CloseTables();
    }

    /// <summary>Says which of the files in use was removed or replaced. Once one has been, nothing more is written.</summary>
    public string? FindRemoval() => Locked(() => removal ??= Journal.IsInPlace() && open?.Volumes.Active.Pages.IsInPlace() != false
        ? null
        : $"Files of {Disk.Place} were removed or replaced while the node was using them. Export what is still needed, then restart the node.");

    /// <summary>Changes the tables in one commit. It may use the reserve.</summary>
    public T Write<T>(Func<OpenStore, T> change)
    {
        using Lock.Scope held = Enter();
        RequireWritable();
        if (FindRemoval() is { } cause)
        {
            throw new IOException(cause);
        }

        bool isShort = Reserve.IsShort;
        try
        {
            if (isShort)
            {
                Reserve.Release();
            }

            return Run(
                store =>
                {
                    if (isShort)
                    {
                        Journal.ClearSealed();
                        store.Volumes.Active.Pages.Checkpoint();
                    }

                    store.Volumes.MakeRoom(Reserve.IsAmple ? Options.MaxVolumeBytes : long.MaxValue / 2);
                    T result = change(store);
                    store.Volumes.Commit();
                    Reserve.NoteCommit(foundRoom: true);
                    return result;
                },
                writes: true);
        }
        catch (IOException error) when (error.HResult == DiskErrors.NoSpace)
        {
            Reserve.NoteCommit(foundRoom: false);
            throw;
        }
        finally
        {
            if (isShort)
            {
                Reserve.Fill();
            }
        }
    }

    /// <inheritdoc cref="Write{T}"/>
    public void Write(Action<OpenStore> change) => Write(store =>
    {
        change(store);
        return true;
    });

    private string ReadOnlyCause(Exception error) =>
        $"{Disk.Place} {(DiskErrors.IsReadOnly(error) ? "is read-only" : "cannot be written")}, so nothing can be recorded or changed. {DiskErrors.Explain(error)}";

    private void RequireWritable()
    {
        if ((FrozenBecause ?? removal) is { } cause)
        {
            throw new IOException(cause);
        }
    }

    private Lock.Scope Enter()
    {
        Interlocked.Increment(ref waiting);
        Lock.Scope held = gate.EnterScope();
        Interlocked.Decrement(ref waiting);
        return held;
    }

    private void OpenFiles()
    {
        Journal = new Journal(Disk);
        Mark = new SignedMark(Disk);
    }

    private void RemoveAbandonedImports(OpenStore store)
    {
        foreach (string name in Disk.List().Where(name => StagedImport.IsFileName(name) && name != store.Volumes.State.Import?.File))
        {
            Disk.Delete(name);
        }
    }

    private T Run<T>(Func<OpenStore, T> use, bool writes)
    {
        using (Enter())
        {
            ObjectDisposedException.ThrowIf(disposed, this);
            for (bool isFirstTry = true; ; isFirstTry = false)
            {
                try
                {
                    return use(open ?? Recover());
                }
                catch (DamageException error) when (open?.Volumes.Active.IsDamaged == true && isFirstTry)
                {
                    damage = error.Message;
                    CloseTables();
                }
                catch when (writes || open?.Volumes.Active.IsDamaged == true)
                {
                    CloseTables();
                    throw;
                }
            }
        }
    }

    private OpenStore Recover()
    {
        if (FrozenBecause is null && Reserve.IsShort)
        {
            Reserve.Release();
        }

        var store = new OpenStore(Disk);
        try
        {
            store.Recover(Device, Journal, Mark, damage);
            damage = null;
            if (!isJournalSettled)
            {
                Journal.Settle();
                isJournalSettled = true;
            }

            // Readers must never see half of an import.
            if (store.Volumes.State.Import is { } import)
            {
                new ImportSealer(Disk, import, step =>
                {
                    store.Volumes.MakeRoom(Options.MaxVolumeBytes);
                    step(store, SealedAfter(store));
                    store.Volumes.Commit();
                }).Finish();
            }

            open = store;
            return store;
        }
        catch (Exception error)
        {
            damage ??= error is DamageException && store.Volumes.Active.IsDamaged ? error.Message : null;
            store.Dispose();
            throw;
        }
    }

    private void CloseTables()
    {
        open?.Dispose();
        open = null;
    }

    private void CloseForGood()
    {
        disposed = true;
        CloseFiles();
        (Disk as FrozenDisk)?.Dispose();
    }

    private void CloseFiles()
    {
        CloseTables();
        Journal?.Dispose();
        Mark?.Dispose();
    }
}
