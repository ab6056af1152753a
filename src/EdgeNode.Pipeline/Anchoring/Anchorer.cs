using EdgeNode.Chain;
using EdgeNode.Core;
using EdgeNode.Pipeline.Recording;
using EdgeNode.Proofs;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Pipeline.Anchoring;

/// <summary>Decides when to anchor, and sees each anchor through. <see cref="AnchorSteps"/> is what it does at each look.</summary>
internal sealed class Anchorer(
    AnchorSettings settings, AnchorSteps steps, ChainLink link, FeeAccount fees, HeadSigner signer, Recorder recorder, TimeProvider time, ILogger log, bool isService)
    : INodePart, IAnchorRoute
{
    /// <summary>In one transaction. The rest go in the next, at once.</summary>
    public const int MaxHeads = 10_000;

    /// <summary>So that a device that is restarted more often than its interval still anchors.</summary>
    public static readonly TimeSpan LatestFirst = TimeSpan.FromMinutes(1);

    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestBackOff = TimeSpan.FromMinutes(10);

    private readonly Wakeup wakeup = new();
    private readonly Lock gate = new();
    private TaskCompletionSource? sent;

    // These two are set by other tasks, under the gate, and taken at the start of each look.
    private bool isRequestedByUser;
    private bool isRequested;

    /// <summary>Whether a transaction is to be made once none is pending and the back-off has ended.</summary>
    private bool isAnchorDue;
    private int backOffs;
    private (long Since, TimeSpan Length) backOff;
    private volatile Problem? failure;
    private string? logged;

    /// <summary>On a gateway: the heads of other devices that wait, those that have waited longest first.</summary>
    public Func<IReadOnlyList<Head>> OtherHeads { get; set; } = () => [];

    /// <summary>What keeps anchors from being confirmed, if anything is known to.</summary>
    public Problem? Problem => failure ?? steps.Problem;

    public Problem? ClockProblem => steps.ClockProblem;

    public string LikelyCause
    {
        get
        {
            Problem likely = link.Forked ?? Problem ?? steps.LikelyProblem;
            return $"{likely.What} {likely.Remedy}".TrimEnd();
        }
    }

    /// <summary>Anchors what is sealed without waiting for the interval, and without ending a back-off.</summary>
    public void RequestAnchor()
    {
        lock (gate)
        {
            isRequested = true;
        }

        wakeup.Set();
    }

    public List<Head> WaitingHeads() => [.. signer.CheckpointedHeads(), .. OtherHeads()];

    public Task SendNowAsync(CancellationToken cancel)
    {
        lock (gate)
        {
            sent ??= new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            isRequestedByUser = true;
            wakeup.Set();
            return sent.Task.WaitAsync(cancel);
        }
    }

    public Task RunAsync(CancellationToken cancel) => isService ? Loops.RunAsync([TickAsync, WorkAsync], cancel) : WorkAsync(cancel);

    public void Report(Status status)
    {
        try
        {
            PendingAnchor? pending = steps.Pending;
            status.Facts.PendingAnchor = pending is { Transaction: var transaction }
                ? new PendingAnchorFacts(transaction.Hash.ToString(), transaction.ValidUntilBlock, FeePolicy.InGas(transaction.NetworkFee), pending.Heads.Count)
                : null;
            if (pending is not null)
            {
                status.AddLine("Pending", $"transaction {pending.Transaction.Hash}, valid until block {pending.Transaction.ValidUntilBlock}");
            }

            if (pending is not null && !isService)
            {
                status.Problems.Add(new Problem(
                    "An anchor transaction has not been seen in a block, and the node is not running to look for it.",
                    $"Use 'edgenode anchor --wait'. It takes GAS at {fees.Address}."));
            }

            fees.Report(status);
        }
        catch (IOException)
        {
            // The store's own report says why it cannot be read.
        }

        status.Problems.AddRange(new[] { Problem, ClockProblem, steps.UnreadableProblem }.OfType<Problem>());
    }

    private async Task TickAsync(CancellationToken cancel)
    {
        TimeSpan every = settings.Every;
        using var ticks = new PeriodicTimer(every < LatestFirst ? every : LatestFirst, time);
        await fees.RefreshBalanceAsync(cancel);
        while (await ticks.WaitForNextTickAsync(cancel))
        {
            if (ticks.Period != every)
            {
                ticks.Period = every;
            }

            Task sealing = recorder.SealAsync(cancel);

            // What is sealed already is anchored even when the recorder is in trouble, which the recorder reports.
            await Task.WhenAny(sealing, Task.Delay(every, time, cancel));
            RequestAnchor();
        }
    }

    private async Task WorkAsync(CancellationToken cancel)
    {
        // A command that runs the parts for another purpose leaves the chain alone.
        TimeSpan pause = isService ? TimeSpan.Zero : Timeout.InfiniteTimeSpan;
        while (true)
        {
            await wakeup.WaitAsync(pause, time, cancel);
            try
            {
                TakeRequests();
                pause = await StepAsync(cancel);
                failure = null;
            }
            catch (IOException error)
            {
                failure = new Problem(DiskErrors.Explain(error), "It is tried again by itself.");
                pause = RetryAfter;
            }

            Problem? problem = Problem;
            if (problem is not null && problem.What != logged)
            {
                log.LogWarning("{What} {Remedy}", problem.What, problem.Remedy);
            }

            logged = problem?.What;
        }
    }

    private void TakeRequests()
    {
        bool byUser;
        lock (gate)
        {
            byUser = isRequestedByUser;
            isAnchorDue |= isRequestedByUser || isRequested;
            (isRequestedByUser, isRequested) = (false, false);
        }

        if (byUser)
        {
            (backOffs, backOff) = (0, default);
            link.Client.Peers.ClearPenalties();
            steps.SendAgain();
        }
    }

    // A request that has come since this look began may be about newer heads, so it waits for the next.
    private void AnswerRequests()
    {
        lock (gate)
        {
            if (!isRequestedByUser)
            {
                sent?.SetResult();
                sent = null;
            }
        }
    }

    /// <summary>Does what can be done now, and says how long to wait.</summary>
    private async Task<TimeSpan> StepAsync(CancellationToken cancel)
    {
        if (link.Forked is not null)
        {
            return Timeout.InfiniteTimeSpan;
        }

        if (steps.Pending is null)
        {
            TimeSpan backOffLeft = backOff.Length - time.GetElapsedTime(backOff.Since);
            if (isAnchorDue && backOffLeft > TimeSpan.Zero)
            {
                return backOffLeft;
            }

            Head[] heads = isAnchorDue ? [.. WaitingHeads().Take(MaxHeads)] : [];
            if (heads.Length == 0)
            {
                isAnchorDue = false;
                AnswerRequests();
                return Timeout.InfiniteTimeSpan;
            }

            if (!await steps.BeginAsync(heads, cancel))
            {
                return BackOff();
            }

            isAnchorDue = heads.Length == MaxHeads;
        }

        switch (await steps.AdvanceAsync(cancel))
        {
            case Progress.Confirmed:
                backOffs = 0;
                return TimeSpan.Zero;
            case Progress.Expired:
                isAnchorDue = true;
                return TimeSpan.Zero;
            case Progress.ExpiredAtCap:
                isAnchorDue = true;
                return BackOff();
            default:
                if (sent is not null && link.Forked is null && signer.CheckpointedHeads().TrueForAll(IsPending))
                {
                    AnswerRequests();
                }

                return link.Client.PollInterval;
        }
    }

    private bool IsPending(Head head) => steps.Pending!.Heads.Any(held => held.Log == head.Log && held.Size == head.Size);

    // Trying without pause while there is no GAS would use up a metered link.
    private TimeSpan BackOff()
    {
        double seconds = Math.Min(link.Client.PollInterval.TotalSeconds * Math.Pow(2, 4 + backOffs), LongestBackOff.TotalSeconds);
        backOffs++;
        backOff = (time.GetTimestamp(), TimeSpan.FromSeconds(seconds));
        return backOff.Length;
    }
}
