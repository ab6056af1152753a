using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Proofs;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Anchoring;

/// <summary>
/// The device's clock in a status. It compares with block time from what is stored, so it holds after a restart and for a device that
/// anchors through a gateway.
/// </summary>
internal sealed class ClockReport(DeviceClock clock, ReadingView store, ChainLink? chain, Anchorer? anchorer) : INodePart
{
    public const string Remedy = "Set it, or turn on NTP: 'timedatectl set-ntp true'.";

    /// <summary>How many anchored batches are searched, from the newest, for one that this clock dated.</summary>
    private const int MaxBatchesSearched = 16;

    public static readonly TimeSpan Tolerance = TimeSpan.FromMinutes(2);

    private readonly Lock gate = new();
    private (LogId Log, long Anchored, TimeSpan Lead) known;

    public Task RunAsync(CancellationToken cancel) => Task.CompletedTask;

    public void Report(Status status)
    {
        bool isSynced = clock.Origin == TimeOrigin.SyncedClock;
        string now = UnixNanos.Format(clock.NowNanos);
        status.Facts.Clock = new ClockFacts(now, isSynced);
        status.AddLine("Clock", isSynced ? $"{now}, synced" : $"{now}, not synced, which its readings will show: 'timedatectl set-ntp true' turns on NTP");
        status.Metrics.Add(new Metric("clock_synced", "1 while the kernel reports its clock as synchronized.", isSynced ? 1 : 0));
        try
        {
            // The anchorer knows when it made its transaction, so it can tell more closely, and reports that itself.
            if (anchorer?.ClockProblem is null && Disagreement() is { } what)
            {
                status.Problems.Add(new Problem(what, Remedy));
            }
        }
        catch (IOException)
        {
            // The store's own report says why it cannot be read.
        }
    }

    private string? Disagreement()
    {
        long blockNanos = Math.Max(store.NewestAnchor?.TimeNanos ?? 0, chain?.Client.Tip.TimeNanos ?? 0);
        TimeSpan behind = UnixNanos.ToTime(blockNanos) - UnixNanos.ToTime(clock.NowNanos);
        return behind > Tolerance ? $"The device's clock is at least {Durations.Format(behind)} behind the chain's."
            : Lead() is var lead && lead > Tolerance ? $"At the last anchor, the device's clock was at least {Durations.Format(lead)} ahead of the chain's."
            : null;
    }

    /// <summary>By how much the newest anchored readings are dated after their own anchor.</summary>
    private TimeSpan Lead()
    {
        LogEntry log = store.OwnLog;
        long anchored = log.AnchoredOn(store.Magic);
        lock (gate)
        {
            if ((known.Log, known.Anchored) != (log.Id, anchored))
            {
                known = (log.Id, anchored, Lead(log.Id, anchored));
            }

            return known.Lead;
        }
    }

    private TimeSpan Lead(LogId log, long anchored)
    {
        for (long position = anchored - 1; position >= Math.Max(0, anchored - MaxBatchesSearched); position--)
        {
            if (store.ReadBatch(log, position) is { IsStatement: false, Origin: TimeOrigin.SyncedClock or TimeOrigin.UnsyncedClock } batch && store.ReceiptCovering(log, position) is { } receipt)
            {
                return UnixNanos.ToTime(batch.Measure().LatestNanos) - UnixNanos.ToTime(receipt.Anchor.TimeNanos);
            }
        }

        return TimeSpan.Zero;
    }
}
