using System.Threading.Channels;
using EdgeNode.Chain;
using EdgeNode.Core;
using EdgeNode.Formats;
using EdgeNode.Mqtt;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Pipeline.Publishing;
using EdgeNode.Proofs;
using EdgeNode.Storage;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Pipeline.Gateway;

/// <summary>The device's side of <c>via = "mqtt"</c>: it asks until it has receipts, and believes none that it has not verified.</summary>
internal sealed class GatewayClient(
    IReadOnlyList<Hash160> gateways, ReadingView store, AnchoringView anchoring, HeadSigner signer, BatchMessages messages,
    BrokerLink link, Topics topics, ReceiptTrust trust, TimeProvider time, ILogger log)
    : IReceiver, INodePart, IAnchorRoute
{
    public static readonly TimeSpan ShortestPause = TimeSpan.FromSeconds(15);
    public static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(5);

    /// <summary>A gateway that leaves this many requests in a row unanswered has failed.</summary>
    public const int MaxUnanswered = 3;

    private const int MaxResentMessages = 64;
    private const int MaxResentBytes = 1 << 20;
    private const int MaxQueuedReplies = 8;

    private readonly string device = store.Device.ToAddress();
    private readonly GatewayChoice choice = new(store.Device.ToAddress(), [.. gateways.Select(gateway => gateway.ToAddress())]);
    private readonly Channel<(string From, ReadOnlyMemory<byte> Payload)> inbox = Channel.CreateBounded<(string, ReadOnlyMemory<byte>)>(
        new BoundedChannelOptions(MaxQueuedReplies) { FullMode = BoundedChannelFullMode.DropOldest });

    private readonly Wakeup wake = new();
    private readonly LogThrottle warnings = new(log, time);
    private readonly List<TaskCompletionSource> callers = [];
    private int askNow;
    private TaskCompletionSource? requestSent;
    private List<Head> urgent = [];
    private (long At, TimeSpan Pause)? waiting;
    private (string? Gateway, int Requests) unanswered;
    private long refusedReplies;
    private string? problem;

    public string LikelyCause => !link.Status.Connected ? link.Status.Problem ?? $"The MQTT broker {link.Status.Broker} has not answered."
        : !choice.IsOnline ? $"{NoGateway.What} {NoGateway.Remedy}"
        : problem ?? $"Gateway {Gateway} has sent no receipt yet. It anchors on request at most once in its 'min_interval'; see 'edgenode status' there.";

    public IEnumerable<Subscription> Subscriptions =>
    [
        new(new TopicFilter(topics.Availability(Topics.Any, isGateway: true)), RetainedMessages.EveryTime),
        new(new TopicFilter(topics.Direct(Topics.Any, device)), RetainedMessages.Never),
    ];

    public string? Gateway => choice.Current;

    private Problem NoGateway => new($"No gateway is online at {link.Status.Broker}.", $"Start a node there that lists {device} in 'devices' under [gateway].");

    public void Report(Status status)
    {
        status.Facts.Via = new GatewayLinkFacts(Gateway, choice.IsOnline, refusedReplies);
        status.Metrics.Add(new Metric("gateway_replies_refused_total", "Replies of a gateway that could not be read or whose receipts did not verify.", refusedReplies));
        if (link.Status.Connected)
        {
            status.AddLine("Gateway", choice.IsOnline ? Gateway! : "none online");
            status.Problems.AddRange(!choice.IsOnline ? [NoGateway] : problem is { } what ? [new Problem(what, "The readings are kept, and the device goes on asking.")] : []);
        }
    }

    public bool Takes(string topic) => topics.Split(topic) switch
    {
        [_, "gateway"] => true,
        [_, "to", var to] => to == device,
        _ => false,
    };

    public ValueTask<Task> ReceiveAsync(Message message, CancellationToken cancel)
    {
        string[] levels = topics.Split(message.Topic);
        if (!Hash160.TryParseAddress(levels[0], out _))
        {
            return new(Task.CompletedTask);
        }

        if (levels[1] == "to")
        {
            inbox.Writer.TryWrite((levels[0], message.Payload));
            wake.Set();
        }
        else if (choice.Note(levels[0], online: message.Payload.Span.SequenceEqual("online"u8)))
        {
            AskNow();
        }

        return new(Task.CompletedTask);
    }

    public List<Head> WaitingHeads() => signer.UnanchoredHeads();

    public Task SendNowAsync(CancellationToken cancel)
    {
        var fresh = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Task sent = (Interlocked.CompareExchange(ref requestSent, fresh, null) ?? fresh).Task;
        AskNow();
        return sent.WaitAsync(cancel);
    }

    public async Task RunAsync(CancellationToken cancel)
    {
        store.Sealed += wake.Set;
        link.Connected += AskNow;
        try
        {
            await ExchangeAsync(cancel);
        }
        finally
        {
            store.Sealed -= wake.Set;
            link.Connected -= AskNow;
        }
    }

    private async Task ExchangeAsync(CancellationToken cancel)
    {
        while (true)
        {
            TimeSpan pause = ShortestPause;
            await link.WhenConnectedAsync(cancel);
            try
            {
                while (inbox.Reader.TryRead(out var reply))
                {
                    await ReceiveReplyAsync(reply.From, reply.Payload, cancel);
                }

                pause = await AskIfDueAsync(cancel);
            }
            catch (IOException error)
            {
                ReportFailure(error);
            }

            await wake.WaitAsync(pause, time, cancel);
        }
    }

    private void AskNow()
    {
        Volatile.Write(ref askNow, 1);
        wake.Set();
    }

    /// <summary>Returns the time until the next request. The first is not sent at once: the outbox's batches draw a receipt unasked.</summary>
    private async Task<TimeSpan> AskIfDueAsync(CancellationToken cancel)
    {
        bool now = Interlocked.Exchange(ref askNow, 0) == 1;
        if (Interlocked.Exchange(ref requestSent, null) is { } caller)
        {
            callers.Add(caller);
        }

        List<Head> heads = signer.UnanchoredHeads();
        urgent = now && callers.Count > 0 ? heads : urgent.FindAll(head => head.Size > AnchoredSize(head.Log));
        if (heads.Count == 0)
        {
            ForgetRequests();
            AnswerCallers();
        }

        if (heads.Count == 0 || choice.Current is null)
        {
            return Timeout.InfiniteTimeSpan;
        }

        waiting ??= (time.GetTimestamp(), ShortestPause);
        (long since, TimeSpan pause) = waiting.Value;
        if (!now && pause - time.GetElapsedTime(since) is { Ticks: > 0 } rest)
        {
            return rest + TimeSpan.FromMilliseconds(1);
        }

        if (!now && unanswered is { Gateway: { } silent, Requests: >= MaxUnanswered })
        {
            ReportProblem($"Gateway {silent} does not answer.");
            choice.Fail(silent);
        }

        string gateway = choice.Current;
        unanswered = (gateway, (unanswered.Gateway == gateway ? unanswered.Requests : 0) + 1);
        bool asksAgainSoon = now || urgent.Count > 0 || unanswered.Requests is > 1 and <= MaxUnanswered;
        pause = asksAgainSoon ? ShortestPause : Pauses.Doubled(pause, LongestPause);
        waiting = (time.GetTimestamp(), pause);
        foreach (Head head in heads)
        {
            // With QoS 0, so that the requests of a long outage do not pile up for the gateway.
            await link.PublishAsync(RequestFor(head, gateway), cancel);
        }

        return pause;
    }

    private async Task ReceiveReplyAsync(string gateway, ReadOnlyMemory<byte> payload, CancellationToken cancel)
    {
        try
        {
            Reply reply = Reply.Parse(payload.Span);
            long anchored = reply.Log.Device == store.Device && store.FindLog(reply.Log) is { } entry
                ? entry.AnchoredOn(store.Magic)
                : throw new InvalidDataException("It is about a log that this device does not have.");
            if (reply.Kind is ReplyKind.Anchored or ReplyKind.Receipts)
            {
                // A receipt speaks for itself, so one from an earlier gateway counts too.
                TakeReceipts(reply, anchored);
            }
            else if (gateway == choice.Current)
            {
                unanswered = default;
                await FollowAdviceAsync(gateway, reply, cancel);
            }
        }
        catch (Exception error) when (error is InvalidDataException or ProofException)
        {
            refusedReplies++;
            ReportProblem($"A reply from gateway {gateway} was refused. {error.Message}");
        }
        catch (IOException error)
        {
            // Signing or storing must wait. Thrown on, this would end the connection that readings come by.
            ReportFailure(error);
        }
    }

    private void TakeReceipts(Reply reply, long anchored)
    {
        // Taking a later receipt before one that went astray would cost those batches their earliest anchor.
        if (reply.Kind == ReplyKind.Anchored && (reply.Position > anchored || reply.Receipts.Any(receipt => !trust.Knows(receipt.Anchor.Header.Signer))))
        {
            AskNow();
            return;
        }

        trust.Learn(reply.Handovers);
        foreach (Receipt receipt in reply.Receipts)
        {
            trust.Check(receipt);
            Head head = receipt.Head;
            if (head.Log != reply.Log || head.Size > store.FindLog(head.Log)!.Size || (head.Size > anchored && store.FrontierAt(head.Log, head.Size)?.Root != head.Root))
            {
                throw new InvalidDataException("Its receipt is for a head that is not of this log.");
            }
        }

        if (reply.Receipts.Any(receipt => receipt.Head.Size > anchored) && anchoring.AddReceipts(reply.Receipts).Count > 0)
        {
            ForgetRequests();
            if (reply.Receipts.Count == Reply.MaxReceipts || urgent.Count > 0)
            {
                AskNow();
            }
        }
    }

    private async Task FollowAdviceAsync(string gateway, Reply reply, CancellationToken cancel)
    {
        string text = Names.Printable(reply.Text, Reply.MaxTextChars).TrimEnd('.');
        switch (reply.Kind)
        {
            case ReplyKind.Wanted:
                await ResendAsync(gateway, reply.Log, reply.Position, cancel);
                break;
            case ReplyKind.Held:
                problem = text.Length > 0 ? $"Gateway {gateway} cannot anchor: {text}." : null;
                if (urgent.All(head => head.Log != reply.Log || head.Size <= reply.Position))
                {
                    AnswerCallers();
                }

                break;
            case ReplyKind.Forked:
                ReportProblem($"Gateway {gateway} refuses this log. {text}. Was this data folder copied, or restored from a backup?");
                break;
            case ReplyKind.Refused:
                ReportProblem($"Gateway {gateway} does not anchor this device: {text}.");
                if (choice.Fail(gateway) && !choice.HasFailed(choice.Current!))
                {
                    AskNow();
                }

                break;
        }
    }

    /// <summary>Sends a bounded run, and then a request, to which the gateway answers with what it still lacks.</summary>
    private async Task ResendAsync(string gateway, LogId id, long position, CancellationToken cancel)
    {
        string topic = topics.Direct(device, gateway);
        for (int count = 0, bytes = 0; count < MaxResentMessages && bytes < MaxResentBytes && messages.From(id, position) is { } next; count++)
        {
            byte[] payload = next.ToBytes();
            await link.PublishAsync(new Message(topic, payload) { Acknowledged = true }, cancel);
            (position, bytes) = (next.Head.Size, bytes + payload.Length);
        }

        if (signer.SignHead(id, store.FindLog(id)!.Size) is { } head)
        {
            await link.PublishAsync(RequestFor(head, gateway) with { Acknowledged = true }, cancel);
        }
    }

    private Message RequestFor(Head head, string gateway) => new(topics.Direct(device, gateway), new Request(head, AnchoredSize(head.Log), urgent.Count > 0).ToBytes());

    private long AnchoredSize(LogId id) => store.FindLog(id)!.AnchoredOn(store.Magic);

    /// <summary>Lets those go on who asked for an anchor. A command's node ends then, so the gateway must hold the batches first.</summary>
    private void AnswerCallers()
    {
        callers.ForEach(caller => caller.SetResult());
        callers.Clear();
    }

    private void ForgetRequests()
    {
        waiting = null;
        unanswered = default;
        problem = null;
    }

    private void ReportFailure(IOException error) => ReportProblem($"The exchange with the gateway failed, and is tried again: {error.Message}");

    private void ReportProblem(string text)
    {
        if (text != problem)
        {
            problem = text;
            warnings.Warn(text);
        }
    }
}
