using EdgeNode.Core;
using EdgeNode.Mqtt.Embedded;
using EdgeNode.Mqtt.Links;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Mqtt;

/// <summary>Who the node is to its broker.</summary>
/// <param name="ClientId">Stable, so that the broker keeps our session while we are away.</param>
/// <param name="AvailabilityTopic">Where "online" and "offline" go, or null.</param>
internal sealed record LinkIdentity(string ClientId, string? AvailabilityTopic);

/// <summary>The state of the link, for <c>status</c>.</summary>
internal sealed record LinkStatus(string Broker, bool Embedded, bool Connected, string? Problem);

/// <summary>The node's way to a broker, remote or embedded.</summary>
internal abstract class BrokerLink(string name, bool embedded)
{
    private readonly List<IReceiver> receivers = [];
    private readonly TaskCompletionSource firstAttempt = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile TaskCompletionSource up = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Raised at each connection, once subscribed. It must not block.</summary>
    public event Action? Connected;

    public LinkStatus Status { get; private set; } = new(name, embedded, Connected: false, Problem: null);

    /// <summary>Ends when the link is first up, or has first failed.</summary>
    public Task FirstAttempt => firstAttempt.Task;

    /// <summary>Filters of an earlier configuration, which the broker's session may still hold.</summary>
    public IReadOnlyList<string> StaleFilters { get; set; } = [];

    /// <summary>Filters that did not want retained messages under an earlier configuration.</summary>
    public IReadOnlyList<string> FiltersOwedRetained { get; set; } = [];

    /// <summary>Whether the broker has been given subscriptions to keep.</summary>
    public bool HadSession { get; set; }

    /// <summary>The promises that do not hold at this broker, or did not.</summary>
    public virtual IEnumerable<Problem> Shortfalls => [];

    /// <summary>Messages that the embedded broker dropped for a subscriber.</summary>
    public virtual long Undelivered => 0;

    /// <summary>What the receivers ask for, without filters that another covers: a broker may send a message once for each.</summary>
    public IReadOnlyList<Subscription> Subscriptions
    {
        get
        {
            List<Subscription> kept = [];
            foreach (Subscription next in receivers.SelectMany(receiver => receiver.Subscriptions))
            {
                Subscription widest = kept.Find(other => other.Filter.Covers(next.Filter)) ?? next;
                RetainedMessages retained = kept.Where(other => widest.Filter.Covers(other.Filter)).Append(next).Min(other => other.Retained);
                kept.RemoveAll(other => widest.Filter.Covers(other.Filter));
                kept.Add(widest with { Retained = retained });
            }

            return kept;
        }
    }

    public static BrokerLink Create(MqttSettings settings, LinkIdentity identity, TimeProvider time, ILogger log) =>
        settings.Broker is null ? new EmbeddedBroker(settings, identity, time, log) : new RemoteBroker(settings, identity, time, log);

    /// <summary>Adds a receiver, before the link runs. A message goes to the first that takes it.</summary>
    public void Add(IReceiver receiver) => receivers.Add(receiver);

    public Task WhenConnectedAsync(CancellationToken cancel) => up.Task.WaitAsync(cancel);

    /// <summary>Keeps the link up until cancelled, and then disconnects. Trouble goes to the log and to <see cref="Status"/>.</summary>
    public abstract Task RunAsync(CancellationToken cancel);

    /// <summary>Publishes, in the order of the calls. For an acknowledged message it ends when the broker has taken it.</summary>
    /// <exception cref="IOException">The link is down, or the broker refused the message.</exception>
    public abstract Task PublishAsync(Message message, CancellationToken cancel);

    /// <summary>Publishes what can be done without, or will be asked for again.</summary>
    public async Task<bool> TryPublishAsync(Message message, CancellationToken cancel)
    {
        try
        {
            await PublishAsync(message, cancel);
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }

    public ValueTask<Task> DeliverAsync(Message message, CancellationToken cancel)
    {
        foreach (IReceiver receiver in receivers)
        {
            if (receiver.Takes(message.Topic))
            {
                return receiver.ReceiveAsync(message, cancel);
            }
        }

        return new(Task.CompletedTask);
    }

    protected static Message Availability(string topic, bool online) => new(topic, (online ? "online"u8 : "offline"u8).ToArray()) { Retained = true };

    protected void SetConnected(string? problem = null)
    {
        Status = Status with { Connected = true, Problem = problem };
        up.TrySetResult();
        Connected?.Invoke();
        firstAttempt.TrySetResult();
    }

    protected void SetProblem(string? problem) => Status = Status with { Problem = problem };

    protected void SetDisconnected(string? problem)
    {
        up = up.Task.IsCompleted ? new(TaskCreationOptions.RunContinuationsAsynchronously) : up;
        Status = Status with { Connected = false, Problem = problem };
        firstAttempt.TrySetResult();
    }
}
