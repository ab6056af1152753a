using EdgeNode.Chain;
using EdgeNode.Proofs;
using EdgeNode.Storage.Archive;

namespace EdgeNode.Storage;

/// <summary>Batches of another device's log, which the caller has checked against that device's signed head.</summary>
/// <param name="Log">The log.</param>
/// <param name="From">The log before the first batch: as it is held here, or at a later size, which leaves a gap.</param>
/// <param name="Batches">The batches, in order, each with its <see cref="Batch.Measure"/>.</param>
internal sealed record LogCopy(LogId Log, Frontier From, IReadOnlyList<(Batch Batch, RowSpan Span)> Batches);

/// <summary>Heads to sign, receipts, and a gateway's copies. Unless it says otherwise, a call is one commit with its state changes.</summary>
internal sealed class AnchoringView(StoreAccess access, ReadingView reading, UpkeepView upkeep, StatementView statements)
{
    private const int MaxReceiptsPerCommit = 250;

    /// <summary>
    /// The root of one of the device's logs at a size, or null when the batches before that are not held any more. It first
    /// notes durably that the log may be signed, so no recovery can later continue the log from a smaller size.
    /// </summary>
    public Hash256? PrepareToSign(LogId id, long size) => access.Use(store =>
    {
        LogEntry log = store.Logs[id];
        ArgumentOutOfRangeException.ThrowIfGreaterThan(size, log.Size);
        if (id == store.Volumes.State.Log)
        {
            access.Mark.Raise(id, log.Size);
        }

        return store.Logs.FrontierAt(log, size)?.Root;
    });

    /// <summary>The size that a log had with its last checkpoint, or 0.</summary>
    public long CheckpointedSize(LogId id) => access.Read(store => store.Trees.Find(id)?.LastCheckpointEnd ?? 0);

    /// <summary>
    /// Stores receipts, which the caller has checked, as <see cref="ReceiptTables.Add"/> says. Then retention runs. A fleet's receipts
    /// take several commits, with the state changes in the last, so a caller that failed midway gives them all again.
    /// </summary>
    public IReadOnlyList<Receipt> AddReceipts(IReadOnlyList<Receipt> receipts, params IReadOnlyList<StateChange> changes)
    {
        uint magic = reading.Magic ?? throw new InvalidOperationException("Receipts need a network.");
        List<Receipt> added = [];
        Receipt[][] parts = [.. receipts.Chunk(MaxReceiptsPerCommit).DefaultIfEmpty([])];
        foreach (Receipt[] part in parts)
        {
            List<Receipt> stored = access.Write(store =>
            {
                StateView.Apply(store, part == parts[^1] ? changes : []);
                long anchored = store.OwnLog.AnchoredOn(magic);
                List<Receipt> taken = store.Receipts.Add(magic, part);
                foreach (Receipt own in taken.Where(receipt => receipt.Head.Log == store.Volumes.State.Log))
                {
                    statements.WriterOf(store)?.NoteDatedAfter(own, anchored);
                    anchored = own.Head.Size;
                }

                return taken;
            });
            added.AddRange(stored);
            if (stored.Count > 0)
            {
                reading.RaiseAnchored(stored);
            }
        }

        upkeep.ApplyRetention();
        return added;
    }

    /// <summary>Appends to a gateway's copies of other devices' logs. Keep one call under a few MB: it is one block in memory.</summary>
    public void AddCopies(IReadOnlyList<LogCopy> copies, params IReadOnlyList<StateChange> changes) => access.Write(store =>
    {
        foreach (LogCopy copy in copies)
        {
            LogEntry held = store.Logs.Find(copy.Log) ?? store.Logs.Begin(copy.Log);
            if (copy.Log.Device == access.Device || copy.From.Size < held.Size || (copy.From.Size == held.Size && copy.From.Root != held.Frontier.Root))
            {
                throw new InvalidOperationException($"These batches do not continue the copy of log {copy.Log}.");
            }

            LogEntry log = held with { Frontier = copy.From.Clone() };
            foreach ((Batch batch, RowSpan span) in copy.Batches)
            {
                store.Streams.Add((store.Streams.Find(log.Id, batch.Stream), [new BatchEntry(log.Id, batch.Number, log.Size, span)]));
                store.Logs.Append(log, batch);
            }

            store.Logs.Save(log);
            store.Trees.ExtendCopy(log, copy.Batches.Select(added => added.Batch));
        }

        StateView.Apply(store, changes);
    });
}
