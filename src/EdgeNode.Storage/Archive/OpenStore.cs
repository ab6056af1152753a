using System.Security.Cryptography;
using EdgeNode.Chain;
using EdgeNode.Proofs;
using EdgeNode.Storage.Database;
using EdgeNode.Storage.Disk;
using EdgeNode.Storage.Recording;
using EdgeNode.Storage.Upkeep;

namespace EdgeNode.Storage.Archive;

/// <summary>
/// The store's tables as recovered from the disk. After any failed write nobody knows what the disk holds, so this object is
/// dropped and another is recovered: a failure and a power cut take the same, well-tested way.
/// </summary>
internal sealed class OpenStore : IDisposable
{
    private readonly IDisk disk;

    public OpenStore(IDisk disk)
    {
        this.disk = disk;
        Volumes = new VolumeSet(disk);
        Runs = new RunTable(Volumes);
        Volumes.Committing = Runs.Flush;
        Logs = new LogTables(Volumes, Runs);
        Streams = new StreamTables(Volumes);
        Trees = new StreamTrees(Volumes, Logs);
        Receipts = new ReceiptTables(Volumes, Logs);
    }

    public VolumeSet Volumes { get; }

    public RunTable Runs { get; }

    public LogTables Logs { get; }

    public StreamTables Streams { get; }

    public StreamTrees Trees { get; }

    public ReceiptTables Receipts { get; }

    public LogEntry OwnLog => Logs[Volumes.State.Log!.Value];

    /// <summary>Brings the tables, the journal and the mark into agreement, whatever happened before.</summary>
    /// <param name="device">The device whose log is to be continued.</param>
    /// <param name="journal">The journal, which outlives this object.</param>
    /// <param name="mark">How far the log may have been signed.</param>
    /// <param name="damage">Damage that was met in the newest volume when it was last open.</param>
    public void Recover(Hash160 device, Journal journal, SignedMark mark, string? damage)
    {
        bool isWhole = Load(damage);
        StoreState state = Volumes.State;
        if (journal.IsDamaged)
        {
            SetAside(Journal.FileName, "The journal was damaged, and the unsealed readings after the damage cannot be read.");
        }

        if (state.FoundVersion < StoreState.Version)
        {
            journal.Pad();
        }
        else if (journal.IsCut)
        {
            state.Report($"{Path.Combine(disk.Place, Journal.FileName)} was removed or cut short while the node was down. Readings since the last seal may be lost.");
        }

        bool restored = disk.List().Contains(Store.RestoredMarker);
        LogEntry? log = state.Log is { } id && id.Device == device ? Logs.Find(id) : null;
        if (log is not null && !restored && (!mark.Allows(log) || journal.Epoch > state.SealedEpoch + 1))
        {
            isWhole = false;
            state.Report($"The store has lost its latest changes: log {log.Id} has {log.Size} batches and went further. A new log has begun.");
        }

        if (log is null || restored || !isWhole)
        {
            log = Logs.Begin(LogId.New(device));
            Logs.Save(log);
            state.Log = log.Id;
            state.SealedEpoch = journal.Epoch == state.SealedEpoch ? state.SealedEpoch : Math.Max(0, journal.Epoch - 1);
        }

        Volumes.Commit();
        if (!mark.Allows(log))
        {
            mark.Raise(log.Id, 0);
        }

        if (restored)
        {
            disk.Delete(Store.RestoredMarker);
            disk.SyncFolder();
        }

        if (journal.Epoch == state.SealedEpoch || journal.Batches.Count == 0)
        {
            journal.Begin(state.SealedEpoch + 1);
        }
    }

    /// <summary>Keeps a copy of a damaged file, and reports it with the next commit.</summary>
    public void SetAside(string name, string cause)
    {
        using IDiskFile from = disk.Open(name);
        string copyName = $"damaged-{name}-{RandomNumberGenerator.GetHexString(8, lowercase: true)}";
        using IDiskFile copy = disk.Open(copyName);
        byte[] buffer = new byte[64 << 10];
        for (long at = 0; at < from.Length; at += buffer.Length)
        {
            Span<byte> piece = buffer.AsSpan(0, (int)Math.Min(buffer.Length, from.Length - at));
            copy.Write(from.TryRead(piece, at) ? piece : [], at);
        }

        copy.Sync();
        disk.SyncFolder();
        Volumes.State.Report($"{cause} It is kept as {Path.Combine(disk.Place, copyName)}.");
    }

    public void Dispose() => Volumes.Dispose();

    /// <summary>Loads the store's state, or salvages it from a damaged volume. Returns whether the logs' state is whole.</summary>
    private bool Load(string? damage)
    {
        damage ??= Volumes.Active.Pages.LostCommits ? $"The write-ahead file of {Volumes.Active.Path} is damaged." : null;
        try
        {
            if (damage is null)
            {
                Volumes.Load();
                if (Volumes.State.Log is { } log)
                {
                    // This throws if the log's entry is damaged or lost.
                    _ = Logs[log];
                }

                return true;
            }
        }
        catch (DamageException error)
        {
            damage = error.Message;
        }

        int? previous = VolumeFiles.NumbersIn(disk).Cast<int?>().LastOrDefault(number => number < Volumes.Active.Number);
        return Salvage.Run(this, previous, damage);
    }
}
