using System.Text.Json.Nodes;
using EdgeNode.Chain;
using EdgeNode.Proofs;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Pipeline.Anchoring;

/// <summary>Decides when to anchor, and sees each anchor through. <see cref="AnchorSteps"/> is what it does at each look.</summary>
internal sealed class Anchorer : INodePart, IAnchorRoute
{
    /// <summary>In one transaction. The rest go in the next, at once.</summary>
    public const int MaxHeads = 10_000;

    /// <summary>So that a device that is restarted more often than its interval still anchors.</summary>
    public static readonly TimeSpan LatestFirst = TimeSpan.FromMinutes(1);

    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestRest = TimeSpan.FromMinutes(10);

    private readonly Node node;
    private readonly ChainLink link;
    private readonly AnchorSteps steps;
    private readonly Wakeup wakeup = new();
    private readonly Lock gate = new();
    private TaskCompletionSource? sent;
    private bool asked;
    private bool nudged;
    private bool wanted;
    private int rests;
    private (long Since, TimeSpan Length) rest;
    private volatile Problem? failure;
    private string? logged;

    public Anchorer(Node node, ChainLink link)
    {
        (this.node, this.link) = (node, link);
        Purse = new Purse(node.Store, link, node.Settings.Anchor);
        steps = new AnchorSteps(node, link, Purse);
    }

    public Purse Purse { get; }

    /// <summary>On a gateway: the heads of other devices that wait, those that have waited longest first.</summary>
    public Func<IReadOnlyList<Head>> OtherHeads { get; set; } = () => [];

    /// <summary>What keeps anchors from being confirmed, if anything is known to.</summary>
    public Problem? Problem => failure ?? steps.Problem;

    public Problem? ClockProblem => steps.ClockProblem;

    public string LikelyCause => (link.Forked ?? Problem ?? steps.Guess) is var (what, remedy) ? $"{what} {remedy}".TrimEnd() : "";

    private TimeProvider Time => node.Clock.Time;

    /// <summary>Anchors what is sealed without waiting for the interval, and without ending a back-off.</summary>
    public void Nudge()
    {
        lock (gate)
        {
            nudged = true;
        }

        wakeup.Set();
    }

    public Task SendNowAsync(CancellationToken cancel)
    {
        lock (gate)
        {
            (sent, asked) = (sent ?? new(TaskCreationOptions.RunContinuationsAsynchronously), true);
            wakeup.Set();
            return sent.Task.WaitAsync(cancel);
        }
    }

    public Task RunAsync(CancellationToken cancel) => node.IsService ? Loops.RunAsync([TickAsync, WorkAsync], cancel) : WorkAsync(cancel);

    public void Report(Status status)
    {
        try
        {
            PendingAnchor? pending = steps.Pending;
            status.Facts["pendingAnchor"] = pending is null ? null : new JsonObject
            {
                ["transaction"] = pending.Transaction.Hash.ToString(),
                ["validUntilBlock"] = pending.Transaction.ValidUntilBlock,
                ["feeGas"] = FeePolicy.InGas(pending.Transaction.NetworkFee),
                ["heads"] = pending.Heads.Count,
            };
            if (pending is not null)
            {
                status.Lines.Add(("Pending", $"transaction {pending.Transaction.Hash}, valid until block {pending.Transaction.ValidUntilBlock}"));
            }

            if (pending is not null && !node.IsService)
            {
                status.Problems.Add(new Problem(
                    "An anchor transaction has not been seen in a block, and the node is not running to look for it.",
                    $"Use 'edgenode anchor --wait'. It takes GAS at {node.Key.Address}."));
            }

            Purse.Report(status);
        }
        catch (IOException)
        {
            // The store's own report says why it cannot be read.
        }

        status.Problems.AddRange(new[] { Problem, ClockProblem }.OfType<Problem>());
    }

    private async Task TickAsync(CancellationToken cancel)
    {
        TimeSpan every = node.Settings.Anchor.Every;
        using var ticks = new PeriodicTimer(every < LatestFirst ? every : LatestFirst, Time);
        await Purse.RefreshBalanceAsync(cancel);
        while (await ticks.WaitForNextTickAsync(cancel))
        {
            if (ticks.Period != every)
            {
                ticks.Period = every;
            }

            Task sealing = node.Recorder.SealAsync(cancel);

            // What is sealed already is anchored even when the recorder is in trouble, which the recorder reports.
            await Task.WhenAny(sealing, Task.Delay(every, Time, cancel));
            Nudge();
        }
    }

    private async Task WorkAsync(CancellationToken cancel)
    {
        // A command that runs the parts for another purpose leaves the chain alone.
        for (TimeSpan pause = node.IsService ? TimeSpan.Zero : Timeout.InfiniteTimeSpan; ;)
        {
            await wakeup.WaitAsync(pause, Time, cancel);
            try
            {
                TakeRequests();
                pause = await LookAsync(cancel);
                failure = null;
            }
            catch (IOException error)
            {
                failure = new Problem(Storage.DiskErrors.Explain(error), "It is tried again by itself.");
                pause = RetryAfter;
            }

            if (Problem?.What is var what && what != logged && (logged = what) is not null)
            {
                node.Log.LogWarning("{What} {Remedy}", what, Problem?.Remedy);
            }
        }
    }

    private void TakeRequests()
    {
        bool byUser;
        lock (gate)
        {
            (byUser, wanted, asked, nudged) = (asked, wanted || asked || nudged, false, false);
        }

        if (byUser)
        {
            (rests, rest) = (0, default);
            link.Client.Peers.Forgive();
            steps.SendAgain();
        }
    }

    // A request that has come since this look began may be about newer heads, so it waits for the next.
    private void AnswerRequests()
    {
        lock (gate)
        {
            if (!asked)
            {
                sent?.SetResult();
                sent = null;
            }
        }
    }

    /// <summary>Does what can be done now, and says how long to wait.</summary>
    private async Task<TimeSpan> LookAsync(CancellationToken cancel)
    {
        if (link.Forked is not null)
        {
            return Timeout.InfiniteTimeSpan;
        }

        if (steps.Pending is null)
        {
            TimeSpan restLeft = rest.Length - Time.GetElapsedTime(rest.Since);
            if (wanted && restLeft > TimeSpan.Zero)
            {
                return restLeft;
            }

            Head[] heads = wanted ? [.. node.Store.UnanchoredHeads().Concat(OtherHeads()).Take(MaxHeads)] : [];
            if (heads.Length == 0)
            {
                wanted = false;
                AnswerRequests();
                return Timeout.InfiniteTimeSpan;
            }

            if (!await steps.BeginAsync(heads, cancel))
            {
                return Rest();
            }

            wanted = heads.Length == MaxHeads;
        }

        switch (await steps.AdvanceAsync(cancel))
        {
            case Progress.Confirmed:
                rests = 0;
                return TimeSpan.Zero;
            case Progress.Expired:
                wanted = true;
                return TimeSpan.Zero;
            case Progress.ExpiredAtCap:
                wanted = true;
                return Rest();
            default:
                if (sent is not null && link.Forked is null && node.Store.UnanchoredHeads().TrueForAll(IsPending))
                {
                    AnswerRequests();
                }

                return link.Client.PollInterval;
        }
    }

    private bool IsPending(Head head) => steps.Pending!.Heads.Any(held => held.Log == head.Log && held.Size == head.Size);

    // Trying without pause while there is no GAS would use up a metered link.
    private TimeSpan Rest()
    {
        double seconds = Math.Min(link.Client.PollInterval.TotalSeconds * Math.Pow(2, 4 + rests++), LongestRest.TotalSeconds);
        rest = (Time.GetTimestamp(), TimeSpan.FromSeconds(seconds));
        return rest.Length;
    }
}
