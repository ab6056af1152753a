using System.Globalization;
using EdgeNode.Chain;
using EdgeNode.Core;
using EdgeNode.Web.Rpc;

namespace EdgeNode.Web.Events;

/// <summary>
/// One socket's subscriptions, and the events that it has yet to send. Offering one never waits. When there is no room, one
/// <see cref="Missed"/> takes the place of all until the socket has caught up with it.
/// </summary>
internal sealed class Subscriber
{
    public const int MaxSubscriptions = 16;
    public const int MaxQueuedBytes = 1 << 20;

    private static readonly Missed Overflow = new(Event: null);

    private readonly Lock gate = new();
    private readonly Dictionary<string, Subscription> subscriptions = [];
    private readonly Queue<object> queue = new();
    private readonly Wakeup wake = new();
    private int queuedBytes;
    private bool hasOverflowed;
    private long lastId;

    /// <summary>Returns the subscription's id.</summary>
    public string Add(Subscription subscription)
    {
        lock (gate)
        {
            if (subscriptions.Count >= MaxSubscriptions)
            {
                throw new RpcException(RpcCode.OverLimit, $"A socket has at most {MaxSubscriptions} subscriptions.");
            }

            lastId++;
            string id = lastId.ToString(CultureInfo.InvariantCulture);
            subscriptions[id] = subscription;
            return id;
        }
    }

    public bool Remove(string id)
    {
        lock (gate)
        {
            return subscriptions.Remove(id);
        }
    }

    /// <summary>Whether there is a subscription to a kind of event.</summary>
    public bool Follows(string name) => Wants(new Missed(name));

    public bool Wants(object item)
    {
        lock (gate)
        {
            foreach (Subscription subscription in subscriptions.Values)
            {
                if (subscription.Matches(item))
                {
                    return true;
                }
            }

            return false;
        }
    }

    public void Offer(object item)
    {
        lock (gate)
        {
            if (hasOverflowed || !Wants(item))
            {
                return;
            }

            hasOverflowed = queuedBytes + BytesOf(item) > MaxQueuedBytes;
            item = hasOverflowed ? Overflow : item;
            queue.Enqueue(item);
            queuedBytes += BytesOf(item);
        }

        wake.Set();
    }

    public async Task<object> TakeAsync(CancellationToken cancel)
    {
        while (true)
        {
            lock (gate)
            {
                if (queue.TryDequeue(out object? item))
                {
                    queuedBytes -= BytesOf(item);
                    hasOverflowed &= !ReferenceEquals(item, Overflow);
                    return item;
                }
            }

            await wake.WaitAsync(cancel);
        }
    }

    /// <summary>About how much memory an event keeps alive.</summary>
    private static int BytesOf(object item) => item switch
    {
        Reading reading => 128 + reading.Fields.Sum(field => 64 + (sizeof(char) * (field.Channel.Name.Length + (field.Value.Text?.Length ?? 0)))),
        Header => 2 * Witness.MaxScriptBytes,
        _ => 512,
    };
}
