using EdgeNode.Chain;
using EdgeNode.Proofs;
using EdgeNode.Storage.Archive;

namespace EdgeNode.Storage;

/// <summary>One stream of one device, over all its logs.</summary>
/// <param name="Name">The stream's name.</param>
/// <param name="Batches">How many of its batches are held.</param>
/// <param name="Sealed">Their rows.</param>
/// <param name="Open">The rows that are durable and not yet sealed.</param>
/// <param name="NewestNanos">The time of what was recorded last. A sender's wrong date may be far later.</param>
internal sealed record StreamSummary(string Name, long Batches, RowSpan Sealed, RowSpan Open, long NewestNanos);

/// <summary>Queries, and events that tell of new batches and receipts. Each query holds the lock briefly, and what it returns is the caller's own.</summary>
internal sealed class ReadingView(StoreAccess access)
{
    /// <summary>Raised, outside the lock, when the device's own log has grown.</summary>
    public event Action? Sealed;

    /// <summary>Raised, outside the lock, with the receipts that were stored.</summary>
    public event Action<IReadOnlyList<Receipt>>? Anchored;

    public Hash160 Device => access.Device;

    /// <summary>The network whose anchors count, if one is configured.</summary>
    public uint? Magic => access.Options.Magic;

    /// <summary>The log to which the device appends.</summary>
    public LogEntry OwnLog => access.Read(store => store.OwnLog);

    /// <summary>The last anchor stored, of whichever log.</summary>
    public Anchor? NewestAnchor => Magic is { } magic ? access.Read(store => store.Receipts.Newest(magic)) : null;

    /// <summary>What was found damaged and set aside, oldest first.</summary>
    public IReadOnlyList<string> Damage => access.Read(store => store.Volumes.State.Damage.Append(access.FindRemoval()).OfType<string>().ToList());

    /// <summary>Why the store can only be read, or null.</summary>
    public string? ReadOnlyBecause => access.FrozenBecause;

    public long Bytes => access.Read(store => store.Volumes.Bytes);

    public long FreeBytes => access.FreeBytes;

    /// <summary>The store's folder.</summary>
    public string Place => access.Disk.Place;

    public LogEntry? FindLog(LogId log) => access.Read(store => store.Logs.Find(log));

    /// <summary>The logs of one device, oldest first, or with null those of all.</summary>
    public List<LogEntry> Logs(Hash160? device) => access.Read(store => store.Logs.Of(device));

    /// <summary>A batch, checked against its hash, or null when that position is not held.</summary>
    /// <exception cref="DamageException">It is not what was written.</exception>
    public Batch? ReadBatch(LogId log, long position) => access.Read(store => store.Logs.Read(store.Logs[log], position));

    /// <summary>Many batches, likewise checked, and several times faster than one by one.</summary>
    /// <param name="entries">The batches.</param>
    /// <param name="lost">Told of each that is damaged, which is then passed over. Without it, damage is thrown.</param>
    /// <exception cref="IOException">One is not held any more.</exception>
    public IEnumerable<(BatchEntry Entry, Batch Batch)> ReadBatches(IEnumerable<BatchEntry> entries, Action<BatchEntry>? lost = null)
    {
        LogEntry? log = null;
        foreach (BatchEntry entry in entries)
        {
            access.GiveWay();
            Batch? batch = access.Read(store =>
            {
                log = log?.Id == entry.Log && log.ExtentOf(entry.Position)?.Volume >= store.Volumes.FirstVolume ? log : store.Logs[entry.Log];
                return log.ExtentOf(entry.Position) is null ? throw new IOException("Retention removed these readings while they were being read. Try again.")
                    : lost is null ? store.Logs.Read(log, entry.Position)
                    : store.Logs.TryRead(log, entry.Position);
            });
            if (batch is null)
            {
                lost!(entry);
                continue;
            }

            yield return (entry, batch);
        }
    }

    /// <inheritdoc cref="LogTables.Subtrees"/>
    public List<Subtree>? Subtrees(LogId log, long from, long to) => from == to ? [] : access.Read(store => store.Logs.Subtrees(store.Logs[log], from, to));

    /// <inheritdoc cref="LogTables.FrontierAt"/>
    public Frontier? FrontierAt(LogId log, long size) => access.Read(store => store.Logs.FrontierAt(store.Logs[log], size));

    /// <inheritdoc cref="ReceiptTables.Covering"/>
    public Receipt? ReceiptCovering(LogId log, long position) =>
        Magic is { } magic ? access.Read(store => store.Receipts.Covering(store.Logs[log], magic, position)) : null;

    /// <inheritdoc cref="TreeView.Of"/>
    public (List<TreeView> Trees, long FirstCheckpoint) Trees(LogId log) => TreeView.Of(access, log);

    /// <summary>How many of a log's batches from a position on hold readings, and not statements.</summary>
    public long BatchesFrom(LogEntry log, long position) => position >= log.Size ? 0 : access.Read(store =>
        log.Size - position - store.Streams.CountFrom(log, Statement.StreamName, position));

    /// <summary>A device's streams, by name.</summary>
    public List<StreamSummary> Streams(Hash160 device)
    {
        static StreamSummary Summarize(string name, RowSpan open) => new(name, 0, default, open, open.LatestNanos);
        (List<StreamEntry> entries, List<(string Stream, OpenRows Rows)> open) = access.Read(store => (
            store.Logs.Of(device).SelectMany(log => store.Streams.Of(log.Id)).Where(stream => stream.Name != Statement.StreamName).ToList(),
            access.SyncedBatchesOf(device).Select(batch => (batch.Stream, batch.Synced)).ToList()));
        return [.. entries.SelectMany(entry => entry.Parts.Select(part => new StreamSummary(entry.Name, part.Batches, part.Span, default, entry.NewestNanos ?? part.Span.LatestNanos)))
            .Concat(open.Select(item => Summarize(item.Stream, item.Rows.Measure())))
            .GroupBy(summary => summary.Name)
            .Select(parts => parts.Aggregate((sum, part) => new StreamSummary(sum.Name, sum.Batches + part.Batches, sum.Sealed.With(part.Sealed), sum.Open.With(part.Open), part.NewestNanos)))
            .OrderBy(summary => summary.Name, StringComparer.Ordinal)];
    }

    /// <summary>
    /// A stream at one moment: its batches as <see cref="StreamSearch.Between"/> finds them, and all its open rows, which
    /// follow those. Taking both at once means that a seal in between can neither hide rows nor double them.
    /// </summary>
    public (List<BatchEntry> Sealed, List<OpenRows> Open) Find(Hash160 device, string stream, long fromNanos, long toNanos, bool bracket = false)
    {
        StreamSearch? search = access.Read(store => store.Volumes.State.Import?.Stream == stream ? null : new StreamSearch(access, store, device, stream));
        if (search is null)
        {
            // Half of an import is never shown.
            using Lock.Scope imported = access.Importing.EnterScope();
            search = access.Read(store => new StreamSearch(access, store, device, stream));
        }

        return (search.Between(fromNanos, toNanos, bracket), search.Open);
    }

    /// <summary>For the views that write.</summary>
    public void RaiseSealed() => Sealed?.Invoke();

    /// <inheritdoc cref="RaiseSealed"/>
    public void RaiseAnchored(IReadOnlyList<Receipt> receipts) => Anchored?.Invoke(receipts);
}
