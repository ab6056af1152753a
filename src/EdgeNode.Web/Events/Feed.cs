using EdgeNode.Chain;
using EdgeNode.Core;
using EdgeNode.Network;
using EdgeNode.Pipeline.Alarms;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Pipeline.Recording;
using EdgeNode.Proofs;
using EdgeNode.Storage;
using EdgeNode.Web.Rpc;

namespace EdgeNode.Web.Events;

/// <summary>Offers what happens in the node to every subscriber, in the order in which it happens and on the thread on which it does.</summary>
internal sealed class Feed(Recorder recorder, ReadingView store, ChainLink? chain, AlarmRegister alarms, TimeProvider time)
{
    public const int MaxSockets = 16;

    /// <summary>After an outage that has left more headers than these unsent, subscribers are told that they missed them.</summary>
    public const int MaxHeadersBehind = 200;

    private readonly Lock gate = new();
    private readonly Wakeup subscribed = new();
    private volatile Subscriber[] subscribers = [];
    private long missed;

    public int Sockets => subscribers.Length;

    /// <summary>How often a subscriber was told that it had missed events.</summary>
    public long Missed => Interlocked.Read(ref missed);

    /// <summary>Null when there are too many.</summary>
    public Subscriber? Join()
    {
        lock (gate)
        {
            if (subscribers.Length >= MaxSockets)
            {
                return null;
            }

            var subscriber = new Subscriber();
            subscribers = [.. subscribers, subscriber];
            return subscriber;
        }
    }

    public void Leave(Subscriber subscriber)
    {
        lock (gate)
        {
            subscribers = Array.FindAll(subscribers, other => other != subscriber);
        }
    }

    public void NoteSubscription() => subscribed.Set();

    public void NoteMissed() => Interlocked.Increment(ref missed);

    public async Task RunAsync(CancellationToken cancel)
    {
        recorder.Recorded += Offer;
        alarms.Changed += Offer;
        store.Sealed += OfferLog;
        store.Anchored += OfferReceipts;
        try
        {
            while (true)
            {
                await subscribed.WaitAsync(cancel);
                await FollowChainAsync(cancel);
            }
        }
        finally
        {
            recorder.Recorded -= Offer;
            alarms.Changed -= Offer;
            store.Sealed -= OfferLog;
            store.Anchored -= OfferReceipts;
        }
    }

    private bool IsFollowed(string name) => Array.Exists(subscribers, subscriber => subscriber.Follows(name));

    private void Offer(object item)
    {
        foreach (Subscriber subscriber in subscribers)
        {
            subscriber.Offer(item);
        }
    }

    private void OfferReceipts(IReadOnlyList<Receipt> receipts)
    {
        foreach (Receipt receipt in receipts)
        {
            Offer(receipt);
        }
    }

    /// <summary>Only the log's size is noted here. Each socket reads the new batches when it comes to send them.</summary>
    private void OfferLog()
    {
        try
        {
            if (IsFollowed(Subscription.Batches))
            {
                Offer(store.OwnLog);
            }
        }
        catch (IOException)
        {
            // The batches are announced with the next ones.
        }
    }

    /// <summary>Following the chain costs data, so it lasts only while somebody is subscribed to it.</summary>
    private async Task FollowChainAsync(CancellationToken cancel)
    {
        for (uint? last = null; IsFollowed(Subscription.Headers);)
        {
            LightClient client = NeoMethods.Require(chain).Client;
            try
            {
                uint tip = (await client.SyncAsync(cancel)).Index;
                if (tip - last > MaxHeadersBehind)
                {
                    Offer(new Missed(Subscription.Headers));
                    last = tip - 1;
                }

                for (last ??= tip; last < tip;)
                {
                    foreach (Header header in await client.HeadersAsync(last.Value + 1, tip, cancel))
                    {
                        Offer(header);
                        last = header.Index;
                    }
                }
            }
            catch (IOException)
            {
                // The status has the peers' faults, and their pool backs off by itself.
            }

            await Task.Delay(client.PollInterval, time, cancel);
        }
    }
}
