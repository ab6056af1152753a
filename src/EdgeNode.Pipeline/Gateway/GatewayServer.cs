using EdgeNode.Chain;
using EdgeNode.Core;
using EdgeNode.Mqtt;
using EdgeNode.Proofs;
using EdgeNode.Storage;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Pipeline.Gateway;

/// <summary>The anchorer, as a gateway sees it.</summary>
/// <param name="Every">How often it anchors unasked.</param>
/// <param name="RequestAnchor">Has it anchor now, without waiting for that.</param>
/// <param name="Problem">What keeps it from anchoring, if anything.</param>
internal sealed record GatewayAnchorer(TimeSpan Every, Action RequestAnchor, Func<string?> Problem);

/// <summary>Copies the logs of a fleet, hands their heads to the anchorer, and sends each device its receipts.</summary>
internal sealed class GatewayServer : IReceiver, INodePart
{
    /// <summary>How long a message may wait for others to share its commit.</summary>
    private static readonly TimeSpan CommitPause = TimeSpan.FromMilliseconds(100);

    /// <summary>With two intervals of the anchorer, the wait after which a device is told to try another gateway.</summary>
    private static readonly TimeSpan OverdueGrace = TimeSpan.FromMinutes(5);

    private readonly Lock gate = new();
    private readonly Wakeup uncommitted = new();
    private readonly Wakeup anchorRequested = new();
    private readonly GatewaySettings settings;
    private readonly ReadingView store;
    private readonly StateView state;
    private readonly Topics topics;
    private readonly ReceiptTrust trust;
    private readonly GatewayAnchorer anchorer;
    private readonly TimeProvider time;
    private readonly string address;
    private readonly AllowedDevices allowed;
    private readonly LogThrottle warnings;
    private readonly Replies replies;
    private readonly Admission admission;
    private TaskCompletionSource? committed;
    private string? storeProblem;

    public GatewayServer(
        GatewaySettings settings, ReadingView store, StateView state, AnchoringView anchoring, BrokerLink link, Topics topics, ReceiptTrust trust, GatewayAnchorer anchorer, TimeProvider time, ILogger log)
    {
        this.settings = settings;
        this.store = store;
        this.state = state;
        this.topics = topics;
        this.trust = trust;
        this.anchorer = anchorer;
        this.time = time;
        address = store.Device.ToAddress();
        allowed = new AllowedDevices(settings, time);
        warnings = new LogThrottle(log, time);
        replies = new Replies(link, topics, address, time, log);
        admission = new Admission(store, state, anchoring, allowed, trust, replies, warnings, time);
        store.Anchored += SendReceipts;
        link.Connected += () => RunLocked(() => LogFork.Stored(state).ForEach(replies.Publish));
    }

    public IEnumerable<Subscription> Subscriptions =>
        new[] { topics.Batch(Topics.Any, address), topics.Direct(Topics.Any, address) }.Select(filter => new Subscription(new TopicFilter(filter), RetainedMessages.Never));

    public void Report(Status status)
    {
        RunLocked(() => GatewayReport.Add(status, allowed.Current, admission, LogFork.Stored(state)));
        foreach (string problem in new[] { storeProblem, allowed.Problem }.OfType<string>())
        {
            status.Problems.Add(new Problem(problem, "Mend that, and the gateway goes on by itself."));
        }
    }

    public bool Takes(string topic) => topics.Split(topic) is [_, "batch" or "to", var to] && to == address;

    public ValueTask<Task> ReceiveAsync(Message message, CancellationToken cancel)
    {
        Task due = Task.CompletedTask;
        RunLocked(() =>
        {
            if (admission.Take(topics.Split(message.Topic)[0], message.Payload.Span) is { } request)
            {
                Answer(request);
            }

            committed ??= new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            due = committed.Task;
            uncommitted.Set();
            if (admission.Copies.IsFull)
            {
                Commit();
            }
        });
        return new(due);
    }

    /// <summary>The heads that wait for an anchor, those that have waited longest first. Their batches are on disk.</summary>
    public IReadOnlyList<Head> UnanchoredHeads()
    {
        List<Head> heads = [];
        RunLocked(() =>
        {
            Commit();
            heads.AddRange(admission.Copies.All.Where(copy => copy.IsWaiting).OrderBy(copy => copy.WaitingSince).Select(copy => copy.Head));
        });
        return heads;
    }

    public Task RunAsync(CancellationToken cancel) => Loops.RunAsync([replies.RunAsync, CommitAsync, PassOnRequestsAsync], cancel);

    private void Answer(Request request)
    {
        Copy copy = admission.Copies.Find(request.Head.Log)!;
        (LogId log, long from) = (copy.Head.Log, request.Anchored);
        if (from < copy.Anchored)
        {
            Commit();
            replies.Send(log.Device, () => ReceiptsAfter(log, from, request.Head.Size));
        }

        if (copy.Anchored < request.Head.Size)
        {
            string? problem = anchorer.Problem();
            bool overdue = problem is not null && time.GetElapsedTime(copy.WaitingSince) > (2 * anchorer.Every) + OverdueGrace;
            replies.SendUnlessJustSent(new Reply(overdue ? ReplyKind.Refused : ReplyKind.Held, log, copy.Head.Size) { Text = problem ?? "" });
            if (request.Urgent)
            {
                anchorRequested.Set();
            }
        }
    }

    private Reply ReceiptsAfter(LogId log, long from, long to)
    {
        List<Receipt> receipts = [];
        for (long position = from; position < to && receipts.Count < Reply.MaxReceipts && store.ReceiptCovering(log, position) is { } next; position = next.Head.Size)
        {
            receipts.Add(next);
        }

        IEnumerable<Header> headers = receipts.Select(receipt => receipt.Anchor.Header).DistinctBy(header => header.Signer);
        return new Reply(ReplyKind.Receipts, log, from) { Receipts = receipts, Handovers = [.. headers.SelectMany(trust.HandoversFor).DistinctBy(header => header.Hash)] };
    }

    private Reply Anchored(Receipt receipt, long before, IReadOnlyList<Header> handovers)
    {
        uint lastAnchor = handovers.Count > 0 && before > 0 ? store.ReceiptCovering(receipt.Head.Log, before - 1)?.Anchor.Header.Index ?? 0 : 0;
        return new Reply(ReplyKind.Anchored, receipt.Head.Log, before) { Receipts = [receipt], Handovers = [.. handovers.Where(one => one.Index >= lastAnchor)] };
    }

    private void SendReceipts(IReadOnlyList<Receipt> receipts) => RunLocked(() =>
    {
        // The receipts of one commit share their block.
        var handovers = new Lazy<IReadOnlyList<Header>>(() => trust.HandoversFor(receipts[0].Anchor.Header));
        foreach (Receipt receipt in receipts)
        {
            if (admission.Copies.Find(receipt.Head.Log) is { } copy && copy.Anchored < receipt.Head.Size)
            {
                long before = copy.Anchored;
                (copy.Anchored, copy.WaitingSince) = (receipt.Head.Size, time.GetTimestamp());
                replies.Send(receipt.Head.Log.Device, () => Anchored(receipt, before, handovers.Value));
            }
        }
    });

    private async Task CommitAsync(CancellationToken cancel)
    {
        while (!cancel.IsCancellationRequested)
        {
            await uncommitted.WaitAsync(cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await Task.Delay(CommitPause, time, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            RunLocked(Commit);
        }
    }

    private async Task PassOnRequestsAsync(CancellationToken cancel)
    {
        while (true)
        {
            await anchorRequested.WaitAsync(cancel);
            anchorer.RequestAnchor();
            await Task.Delay(settings.MinInterval, time, cancel);
        }
    }

    private void Commit()
    {
        admission.Copies.Commit();
        AcknowledgeMessages();
        storeProblem = null;
    }

    private void AcknowledgeMessages()
    {
        committed?.SetResult();
        committed = null;
    }

    private void RunLocked(Action step)
    {
        lock (gate)
        {
            try
            {
                step();
            }
            catch (IOException error)
            {
                // The messages are acknowledged all the same, lest the link stall: their devices ask until they have receipts.
                admission.Forget();
                AcknowledgeMessages();
                storeProblem = $"The gateway cannot store its devices' batches, and will ask for them again: {error.Message}";
                warnings.Warn(storeProblem);
            }
        }
    }
}
