using EdgeNode.Formats;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace EdgeNode.Mqtt.Embedded;

/// <summary>Keeps the embedded broker's sessions, and passes messages among them. Its one lock also guards their subscriptions, their queues and what is retained.</summary>
/// <param name="recordWill">Shows the node a last will, which comes over no connection. It must not block.</param>
/// <param name="time">The clock.</param>
/// <param name="warnings">Where it says what it dropped.</param>
internal sealed class Router(Action<MqttPublishPacket> recordWill, TimeProvider time, LogThrottle warnings) : IDisposable
{
    private const int MaxSessions = 2 * EmbeddedListener.MaxClients;

    private static readonly TimeSpan LongestTimer = TimeSpan.FromDays(30);

    private readonly Lock gate = new();
    private readonly Dictionary<string, Session> sessions = [];
    private readonly SubscriptionTable subscriptions = new();
    private readonly DeliveryQueues queues = new(time, warnings);
    private readonly RetainedStore retained = new();
    private readonly List<ClientSubscription> matches = [];
    private readonly Dictionary<Session, Delivery> deliveries = [];

    public long Undelivered => queues.Undelivered;

    /// <summary>The longest queue of a client that is connected.</summary>
    public long LongestUnsentBytes
    {
        get
        {
            lock (gate)
            {
                return sessions.Values.Where(session => session.Client is not null && session.Unsent.Count > 0).Select(session => session.QueuedBytes).DefaultIfEmpty().Max();
            }
        }
    }

    /// <summary>Gives a client its session, once any earlier connection with its id has ended.</summary>
    public async Task<(Session Session, bool WasPresent)> AttachAsync(EmbeddedClient client, MqttConnectPacket connect)
    {
        while (true)
        {
            EmbeddedClient? earlier;
            lock (gate)
            {
                Session? known = sessions.GetValueOrDefault(connect.ClientId);
                earlier = known?.Client;
                if (earlier is null)
                {
                    return (Attach(client, connect, known), known is not null && !connect.CleanSession);
                }
            }

            await earlier.CloseAsync();
        }
    }

    public void NoteDisconnect(Session session, bool keepsWill, uint? expirySeconds)
    {
        lock (gate)
        {
            session.Will = keepsWill ? session.Will : null;
            session.ExpirySeconds = session.ExpirySeconds == 0 ? 0 : expirySeconds ?? session.ExpirySeconds;
        }
    }

    public void Detach(Session session, bool isShuttingDown)
    {
        lock (gate)
        {
            session.Client = null;
            session.LeftAt = time.GetTimestamp();
            if (!isShuttingDown)
            {
                DoWhatIsDue(session);
            }
        }
    }

    /// <summary>Passes a message to its subscribers. Returns whether the queue of one that is connected is half full.</summary>
    public bool Publish(Session? sender, MqttPublishPacket packet, IMessageSource? source = null)
    {
        lock (gate)
        {
            matches.Clear();
            subscriptions.Match(packet.Topic, matches);
            if (matches.Count == 0 && !packet.Retain)
            {
                return false;
            }

            var message = new Published(packet, time.GetTimestamp());
            if (packet.Retain && !retained.TryKeep(message, source))
            {
                warnings.Warn($"The embedded MQTT broker did not retain {Names.Quote(packet.Topic)}: it keeps at most {RetainedStore.MaxBytes} bytes.");
            }

            foreach (ClientSubscription match in matches.Where(match => !match.Filter.NoLocal || match.Session != sender))
            {
                deliveries[match.Session] = (deliveries.GetValueOrDefault(match.Session) ?? new Delivery(message)).For(match);
            }

            bool isCrowded = false;
            foreach ((Session session, Delivery delivery) in deliveries)
            {
                queues.Enqueue(session, delivery, spareBytes: 0);
                isCrowded |= session.Client is not null && session.QueuedBytes > DeliveryQueues.MaxSessionBytes / 2;
            }

            deliveries.Clear();
            return isCrowded;
        }
    }

    /// <param name="session">The client's.</param>
    /// <param name="request">What it asks for.</param>
    /// <param name="sendRetained">To be called once the client has been answered.</param>
    public List<MqttSubscribeReasonCode> Subscribe(Session session, MqttSubscribePacket request, out Action sendRetained)
    {
        List<ClientSubscription> owed = [];
        sendRetained = () => owed.ForEach(SendRetained);
        lock (gate)
        {
            return request.TopicFilters.ConvertAll(filter =>
            {
                var subscription = new ClientSubscription(session, filter, request.SubscriptionIdentifier);
                bool isNew = !session.Filters.Contains(filter.Topic ?? "");
                bool wantsRetained = filter.RetainHandling == MqttRetainHandling.SendAtSubscribe
                    || (isNew && filter.RetainHandling == MqttRetainHandling.SendAtSubscribeIfNewSubscriptionOnly);
                MqttSubscribeReasonCode answer = subscriptions.Add(subscription);
                if (answer <= MqttSubscribeReasonCode.GrantedQoS2 && wantsRetained)
                {
                    owed.Add(subscription);
                }

                return answer;
            });
        }
    }

    public List<MqttUnsubscribeReasonCode> Unsubscribe(Session session, MqttUnsubscribePacket request)
    {
        lock (gate)
        {
            return request.TopicFilters.ConvertAll(filter => subscriptions.Remove(session, filter) ? MqttUnsubscribeReasonCode.Success : MqttUnsubscribeReasonCode.NoSubscriptionExisted);
        }
    }

    /// <inheritdoc cref="DeliveryQueues.TakePackets"/>
    public List<MqttPacket> TakePackets(Session session)
    {
        lock (gate)
        {
            return queues.TakePackets(session);
        }
    }

    public void NoteReceived(Session session, ushort identifier)
    {
        lock (gate)
        {
            session.FindInFlight(identifier)?.IsReceived = true;
        }
    }

    public void NoteDone(Session session, ushort identifier)
    {
        lock (gate)
        {
            queues.Complete(session, identifier);
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            foreach (Session session in sessions.Values)
            {
                session.Timer?.Dispose();
            }
        }
    }

    private Session Attach(EmbeddedClient client, MqttConnectPacket connect, Session? known)
    {
        if (known is not null && connect.CleanSession)
        {
            End(known);
            known = null;
        }

        if (known is null && sessions.Count >= MaxSessions && sessions.Values.Where(other => other.Client is null).MinBy(other => other.LeftAt) is { } oldest)
        {
            End(oldest);
        }

        Session session = known ?? new Session(connect.ClientId);
        sessions[session.Id] = session;
        session.Timer?.Dispose();
        session.Client = client;
        session.ExpirySeconds = connect.SessionExpiryInterval;
        session.Will = connect.WillFlag ? Published.WillOf(connect) : null;
        session.WillDelaySeconds = connect.WillDelayInterval;
        session.ToRepeat = new Queue<Delivery>(session.InFlight);
        return session;
    }

    /// <summary>For a client that is away: publishes its will and ends its session, each when its time has come.</summary>
    private void DoWhatIsDue(Session session)
    {
        lock (gate)
        {
            if (session.Client is not null || sessions.GetValueOrDefault(session.Id) != session)
            {
                return;
            }

            double awaySeconds = time.GetElapsedTime(session.LeftAt).TotalSeconds;
            if (awaySeconds >= session.ExpirySeconds)
            {
                End(session);
                return;
            }

            if (awaySeconds >= session.WillDelaySeconds)
            {
                PublishWill(session);
            }

            double waitSeconds = Math.Min(session.ExpirySeconds, session.Will is null ? uint.MaxValue : session.WillDelaySeconds) - awaySeconds;
            session.Timer?.Dispose();
            session.Timer = time.CreateTimer(_ => DoWhatIsDue(session), null, TimeSpan.FromSeconds(Math.Clamp(waitSeconds, 0.01, LongestTimer.TotalSeconds)), Timeout.InfiniteTimeSpan);
        }
    }

    private void End(Session session)
    {
        session.Timer?.Dispose();
        sessions.Remove(session.Id);
        session.Filters.ToList().ForEach(filter => subscriptions.Remove(session, filter));
        queues.ReleaseAll(session);
        PublishWill(session);
    }

    private void PublishWill(Session session)
    {
        if (session.Will is { } will)
        {
            session.Will = null;
            Publish(session, will);
            recordWill(will);
        }
    }

    private void SendRetained(ClientSubscription subscription)
    {
        var filter = new TopicFilter(subscription.Filter.Topic);
        lock (gate)
        {
            // They have a limit of their own, so all of them fit behind what else is queued.
            foreach (Published message in retained.Matching(filter, time.GetTimestamp()))
            {
                queues.Enqueue(subscription.Session, new Delivery(message) { Retain = true }.For(subscription), spareBytes: RetainedStore.MaxBytes);
            }
        }
    }
}
