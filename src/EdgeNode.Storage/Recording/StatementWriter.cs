using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Proofs;
using EdgeNode.Storage.Archive;

namespace EdgeNode.Storage.Recording;

/// <summary>Appends statements to the device's own log, and keeps its trees up to date. The caller commits.</summary>
internal sealed class StatementWriter(OpenStore store, Sealer sealer, DeviceClock clock, uint? magic, BlockId? sealedAfter)
{
    /// <summary>An upgraded store enters all its old batches, this many to a commit.</summary>
    public const int MaxBatchesPerCommit = 512;

    /// <summary>How far a reading may be dated after its anchor. It is the verifier's own allowance for clocks.</summary>
    public const long MaxClockLeadNanos = 60 * UnixNanos.PerSecond;

    public static bool EndsWithCheckpoint(OpenStore store) => store.OwnLog is var log && log.Size == (store.Trees.Find(log.Id)?.LastCheckpointEnd ?? 0);

    public void Append(Statement statement)
    {
        LogEntry log = store.OwnLog;
        sealer.Append(log, Statement.StreamName, [statement.ToRows(clock.Origin)], sealedAfter);
        store.Logs.Save(log);
    }

    /// <summary>Enters some of the batches that the trees lack, and says whether they now have all.</summary>
    public bool CatchUp()
    {
        LogEntry log = store.OwnLog;
        LogTrees trees = store.Trees.Find(log.Id) ?? Begin(log);
        if (!store.Trees.Extend(log, trees, MaxBatchesPerCommit, clock.NowNanos))
        {
            // The next batch cannot be read, so the trees go on after it.
            trees.Next++;
            trees.LoseBefore(trees.Next);
            store.Trees.Save(log.Id, trees);
        }

        return trees.Next == log.Size;
    }

    public void CatchUpFully()
    {
        while (!CatchUp())
        {
        }
    }

    /// <summary>The trees must have caught up, and the journal must be empty.</summary>
    public void AppendCheckpoint()
    {
        LogEntry log = store.OwnLog;
        LogTrees trees = store.Trees.Find(log.Id)!;
        if (trees.SinceNanos == long.MaxValue && magic is { } network && store.Receipts.Covering(log, network, trees.SinceAnchorOf) is { } receipt)
        {
            trees.SinceNanos = receipt.Anchor.TimeNanos;
            store.Trees.Save(log.Id, trees);
        }

        var entries = new WholeTree(store.Trees.EntryHashes(log.Id));
        Append(new Checkpoint(clock.NowNanos, entries.Root, trees.Count, trees.First, trees.SinceNanos).ToStatement());
        CatchUp();
    }

    /// <summary>The declaration that is in force for a stream, if it has one.</summary>
    public Statement? DeclarationOf(string stream) =>
        store.OwnLog.Id is var log && store.Trees.Find(log, stream)?.Declarations is [.., var last] ? Statement.Parse(store.Trees.Declaration(log, last.Position)) : null;

    /// <summary>
    /// Writes an event for each batch that a receipt shows to be dated after its anchor. Without that, a proof could hide it by
    /// showing only a later anchor.
    /// </summary>
    public void NoteDatedAfter(Receipt receipt, long firstPosition)
    {
        long limitNanos = receipt.Anchor.TimeNanos + MaxClockLeadNanos;
        LogEntry log = store.OwnLog;
        if (!(store.Trees.Find(log.Id)?.LatestNanos > limitNanos))
        {
            return;
        }

        for (long position = Math.Max(firstPosition, log.FirstHeld); position < receipt.Head.Size; position++)
        {
            if (store.Logs.TryRead(log, position) is not { IsStatement: false } batch)
            {
                continue;
            }

            RowSpan ahead = default;
            for (TelemetryReader rows = batch.ReadRows(); rows.Read();)
            {
                ahead = rows.TimeNanos > limitNanos ? ahead.With(rows.TimeNanos) : ahead;
            }

            if (ahead.Rows > 0)
            {
                Append(Statement.Event(
                    batch.Stream,
                    clock.NowNanos,
                    EventTypes.DatedAfterAnchor,
                    $"Readings were anchored at {UnixNanos.Format(receipt.Anchor.TimeNanos)}, before the times that they bear.",
                    Statement.Field("from", ahead.EarliestNanos),
                    Statement.Field("to", ahead.LatestNanos),
                    Statement.Field("batch", batch.Number),
                    Statement.Field("anchor", receipt.Anchor.TimeNanos)));
            }
        }
    }

    private LogTrees Begin(LogEntry log)
    {
        LogTrees trees = store.Trees.Begin(log.Id, log.FirstHeld);
        if (log.Ordinal > 0 || log.FirstHeld > 0)
        {
            trees.LoseBefore(log.FirstHeld);
        }

        return trees;
    }
}
