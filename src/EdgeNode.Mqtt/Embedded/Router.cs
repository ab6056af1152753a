using EdgeNode.Formats;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace EdgeNode.Mqtt.Embedded;

/// <summary>The embedded broker's sessions, subscriptions and retained messages, under one lock. Each has a limit in bytes.</summary>
/// <param name="recordWill">Shows the node a last will, which comes over no connection. It must not block.</param>
/// <param name="time">The clock.</param>
/// <param name="warnings">Where it says what it dropped.</param>
internal sealed class Router(Action<MqttPublishPacket> recordWill, TimeProvider time, LogThrottle warnings) : IDisposable
{
    public const int MaxSessions = 2 * EmbeddedListener.MaxClients;
    public const int MaxSessionBytes = 8 << 20;

    /// <summary>For all queues together. Absent clients may fill half, so that they never crowd out those that are there.</summary>
    public const int MaxQueuedBytes = 20 << 20;

    /// <summary>For the levels of all filters together.</summary>
    public const int MaxFilterLevels = 65_536;

    private const int MaxMailBytes = 64 << 10;

    private static readonly TimeSpan LongestTimer = TimeSpan.FromDays(30);

    private readonly Lock gate = new();
    private readonly Dictionary<string, Session> sessions = [];
    private readonly SubscriptionTree subscriptions = new();
    private readonly RetainedStore retained = new();
    private readonly List<ClientSubscription> matches = [];
    private readonly Dictionary<Session, Delivery> deliveries = [];
    private long queuedBytes;
    private long undelivered;
    private int filterLevels;

    public long Undelivered => Interlocked.Read(ref undelivered);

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
    public async Task<(Session Session, bool WasPresent)> AttachAsync(EmbeddedClient client, MqttConnectPacket greeting)
    {
        while (true)
        {
            EmbeddedClient? earlier;
            lock (gate)
            {
                Session? known = sessions.GetValueOrDefault(greeting.ClientId);
                earlier = known?.Client;
                if (earlier is null)
                {
                    return (Attach(client, greeting, known), known is not null && !greeting.CleanSession);
                }
            }

            await earlier.CloseAsync();
        }
    }

    public void NoteGoodbye(Session session, bool keepsWill, uint? expirySeconds)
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
            (session.Client, session.LeftAt) = (null, time.GetTimestamp());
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
                Enqueue(session, delivery, spareBytes: 0);
                isCrowded |= session.Client is not null && session.QueuedBytes > MaxSessionBytes / 2;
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
                string[] levels = (filter.Topic ?? "").Split('/');
                bool isNew = !session.Filters.Contains(filter.Topic ?? "");
                MqttSubscribeReasonCode answer = !TopicFilter.IsValid(filter.Topic ?? "") || filter.QualityOfServiceLevel > MqttQualityOfServiceLevel.ExactlyOnce
                    ? MqttSubscribeReasonCode.TopicFilterInvalid
                    : levels[0] == "$share" ? MqttSubscribeReasonCode.SharedSubscriptionsNotSupported
                    : isNew && filterLevels + levels.Length > MaxFilterLevels ? MqttSubscribeReasonCode.QuotaExceeded
                    : (MqttSubscribeReasonCode)filter.QualityOfServiceLevel;
                if (answer <= MqttSubscribeReasonCode.GrantedQoS2)
                {
                    var subscription = new ClientSubscription(session, filter, request.SubscriptionIdentifier);
                    filterLevels += session.Filters.Add(filter.Topic!) ? levels.Length : 0;
                    subscriptions.Set(levels, session, subscription);
                    if (filter.RetainHandling == MqttRetainHandling.SendAtSubscribe || (isNew && filter.RetainHandling == MqttRetainHandling.SendAtSubscribeIfNewSubscriptionOnly))
                    {
                        owed.Add(subscription);
                    }
                }

                return answer;
            });
        }
    }

    public List<MqttUnsubscribeReasonCode> Unsubscribe(Session session, MqttUnsubscribePacket request)
    {
        lock (gate)
        {
            return request.TopicFilters.ConvertAll(filter => Remove(session, filter) ? MqttUnsubscribeReasonCode.Success : MqttUnsubscribeReasonCode.NoSubscriptionExisted);
        }
    }

    /// <summary>The packets that may go to a session's client now.</summary>
    public List<MqttPacket> TakeMail(Session session)
    {
        lock (gate)
        {
            EmbeddedClient client = session.Client!;
            List<MqttPacket> mail = [];
            for (long bytes = 0; bytes < MaxMailBytes && session.InFlight.Count - session.ToRepeat.Count < client.Window;)
            {
                bool isRepeat = session.ToRepeat.TryDequeue(out Delivery? next);
                if (!isRepeat && !session.Unsent.TryDequeue(out next))
                {
                    break;
                }

                uint? secondsLeft = next!.Message.SecondsLeft(time) ?? (isRepeat ? 1 : null);
                bool isSent = secondsLeft is not null && next.Message.WireBytes <= client.MaxPacketBytes;
                if (isSent && !isRepeat && next.QualityOfService > MqttQualityOfServiceLevel.AtMostOnce)
                {
                    next.PacketIdentifier = session.NextIdentifier();
                    session.InFlight.Add(next);
                }
                else if (!isRepeat || (!isSent && session.InFlight.Remove(next)))
                {
                    Release(session, next);
                }

                mail.AddRange(isSent ? [next.ToPacket(secondsLeft!.Value, isRepeat)] : []);
                bytes += isSent ? next.Message.WireBytes : 0;
            }

            return mail;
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
            if (session.FindInFlight(identifier) is { } done && !session.ToRepeat.Contains(done))
            {
                session.InFlight.Remove(done);
                Release(session, done);
                session.Client!.HasMail.Set();
            }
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

    private Session Attach(EmbeddedClient client, MqttConnectPacket greeting, Session? known)
    {
        if (known is not null && greeting.CleanSession)
        {
            End(known);
            known = null;
        }

        if (known is null && sessions.Count >= MaxSessions && sessions.Values.Where(other => other.Client is null).MinBy(other => other.LeftAt) is { } oldest)
        {
            End(oldest);
        }

        Session session = sessions[greeting.ClientId] = known ?? new Session(greeting.ClientId);
        session.Timer?.Dispose();
        session.Client = client;
        session.ExpirySeconds = greeting.SessionExpiryInterval;
        session.Will = greeting.WillFlag ? Published.WillOf(greeting) : null;
        session.WillDelaySeconds = greeting.WillDelayInterval;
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

            double away = time.GetElapsedTime(session.LeftAt).TotalSeconds;
            if (away >= session.ExpirySeconds)
            {
                End(session);
                return;
            }

            if (away >= session.WillDelaySeconds)
            {
                PublishWill(session);
            }

            double wait = Math.Min(session.ExpirySeconds, session.Will is null ? uint.MaxValue : session.WillDelaySeconds) - away;
            session.Timer?.Dispose();
            session.Timer = time.CreateTimer(_ => DoWhatIsDue(session), null, TimeSpan.FromSeconds(Math.Clamp(wait, 0.01, LongestTimer.TotalSeconds)), Timeout.InfiniteTimeSpan);
        }
    }

    private void End(Session session)
    {
        session.Timer?.Dispose();
        sessions.Remove(session.Id);
        session.Filters.ToList().ForEach(filter => Remove(session, filter));
        session.Unsent.Concat(session.InFlight).ToList().ForEach(delivery => Release(session, delivery));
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

    private bool Remove(Session session, string filter)
    {
        if (!session.Filters.Remove(filter))
        {
            return false;
        }

        string[] levels = filter.Split('/');
        subscriptions.Set(levels, session, null);
        filterLevels -= levels.Length;
        return true;
    }

    private void SendRetained(ClientSubscription subscription)
    {
        var filter = new TopicFilter(subscription.Filter.Topic);
        lock (gate)
        {
            // They have a limit of their own, so all of them fit behind what else is queued.
            foreach (Published message in retained.Matching(filter, time.GetTimestamp()))
            {
                Enqueue(subscription.Session, new Delivery(message) { Retain = true }.For(subscription), spareBytes: RetainedStore.MaxBytes);
            }
        }
    }

    private void Enqueue(Session session, Delivery delivery, long spareBytes)
    {
        Published message = delivery.Message;
        if (session.Client is null && delivery.QualityOfService == MqttQualityOfServiceLevel.AtMostOnce)
        {
            return;
        }

        // A client that has taken all so far gets the next message, however full the others' queues are.
        long added = (Published.OverheadBytes / 2) + (message.Holders == 0 ? message.Bytes : 0);
        long room = session.Client is null ? MaxQueuedBytes / 2 : MaxQueuedBytes + spareBytes + (session.QueuedBytes < MaxMailBytes ? MaxSessionBytes : 0);
        if (session.QueuedBytes + message.Bytes > MaxSessionBytes + spareBytes || queuedBytes + added > room)
        {
            Interlocked.Increment(ref undelivered);
            warnings.Warn($"The embedded MQTT broker dropped a message on {Names.Quote(message.Packet.Topic)} for {Names.Quote(session.Id)}, whose queue is full.");
            return;
        }

        message.Holders++;
        queuedBytes += added;
        session.QueuedBytes += message.Bytes;
        session.Unsent.Enqueue(delivery);
        session.Client?.HasMail.Set();
    }

    private void Release(Session session, Delivery delivery)
    {
        delivery.Message.Holders--;
        queuedBytes -= (Published.OverheadBytes / 2) + (delivery.Message.Holders == 0 ? delivery.Message.Bytes : 0);
        session.QueuedBytes -= delivery.Message.Bytes;
    }
}
