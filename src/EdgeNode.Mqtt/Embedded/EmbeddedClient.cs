using EdgeNode.Core;
using EdgeNode.Mqtt.Links;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace EdgeNode.Mqtt.Embedded;

/// <summary>
/// A client's connection to the embedded broker. That broker keeps nothing on disk, so each message goes from here straight
/// to the node, and its acknowledgement, but nothing else, is held back until the node has made the message durable.
/// </summary>
internal sealed class EmbeddedClient(Stream stream, Router router, BrokerLink link, TimeProvider time, CancellationToken stop) : IDisposable
{
    private const int BufferBytes = 4096;
    private const int MaxInFlight = 1024;
    private const int MaxIdChars = 256;

    private readonly PacketStream packets = new(stream, MqttProtocolVersion.Unknown, BufferBytes);
    private readonly Acknowledgements answers = new();
    private readonly CancellationTokenSource closed = CancellationTokenSource.CreateLinkedTokenSource(stop);
    private readonly TaskCompletionSource ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile bool delivering;

    /// <summary>Set when its session has something to send.</summary>
    public Wakeup HasPackets { get; } = new();

    /// <summary>The most messages that may await its acknowledgement.</summary>
    public int Window { get; private set; }

    /// <summary>The largest packet that it takes.</summary>
    public long MaxPacketBytes { get; private set; }

    public async Task ServeAsync(Func<MqttConnectPacket, bool> isAdmitted)
    {
        Session? session = null;
        try
        {
            if (await packets.ReadAsync(closed.Token).AsTask().WaitAsync(EmbeddedListener.ConnectTimeout, time, closed.Token) is not MqttConnectPacket connect)
            {
                return;
            }

            MqttConnAckPacket connAck = Negotiate(connect, isAdmitted);
            if (connAck.ReasonCode == MqttConnectReasonCode.Success)
            {
                (session, connAck.IsSessionPresent) = await router.AttachAsync(this, connect);
            }

            await packets.WriteAsync(connAck, closed.Token);
            if (session is not null)
            {
                Task[] loops = [ReceiveAsync(session), SendAsync(session), answers.SendAsync(packets, closed.Token), WatchAsync(connect.KeepAlivePeriod)];
                await Task.WhenAny(loops);
                Close();
                await Task.WhenAll(loops).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
        catch (Exception error) when (error is IOException or TimeoutException or OperationCanceledException)
        {
            // A client that leaves is no fault of the broker's.
        }
        finally
        {
            if (session is not null)
            {
                router.Detach(session, isShuttingDown: stop.IsCancellationRequested);
            }

            ended.SetResult();
        }
    }

    /// <summary>Ends the connection. The task ends when its session is free.</summary>
    public Task CloseAsync()
    {
        Close();
        return ended.Task;
    }

    public void Dispose()
    {
        Close();
        closed.Dispose();
    }

    private void Close()
    {
        try
        {
            closed.Cancel();
        }
        catch (ObjectDisposedException)
        {
            // It ended by itself just as another connection came for its session.
        }

        packets.Dispose();
    }

    /// <summary>Takes the client's limits, and fills in the id and the session expiry where its CONNECT has none.</summary>
    private MqttConnAckPacket Negotiate(MqttConnectPacket connect, Func<MqttConnectPacket, bool> isAdmitted)
    {
        bool needsId = string.IsNullOrEmpty(connect.ClientId);
        (MqttConnectReasonCode reason, MqttConnectReturnCode code) = Judge(connect, isAdmitted);
        connect.ClientId = needsId ? Guid.NewGuid().ToString("N") : connect.ClientId;
        connect.SessionExpiryInterval = packets.IsVersion5 ? connect.SessionExpiryInterval : connect.CleanSession ? 0 : uint.MaxValue;
        Window = connect.ReceiveMaximum is > 0 and < MaxInFlight ? connect.ReceiveMaximum : MaxInFlight;
        MaxPacketBytes = connect.MaximumPacketSize > 0 ? connect.MaximumPacketSize : long.MaxValue;
        return new MqttConnAckPacket
        {
            ReasonCode = reason,
            ReturnCode = code,
            AssignedClientIdentifier = needsId ? connect.ClientId : null,
            MaximumQoS = MqttQualityOfServiceLevel.ExactlyOnce,
            MaximumPacketSize = PacketStream.MaxPacketBytes,
            ReceiveMaximum = Connection.MaxUnacknowledged,
            RetainAvailable = true,
            WildcardSubscriptionAvailable = true,
            SubscriptionIdentifiersAvailable = true,
        };
    }

    /// <summary>Whether the client is accepted, in the codes of MQTT 5 and of 3.1.1.</summary>
    private (MqttConnectReasonCode, MqttConnectReturnCode) Judge(MqttConnectPacket connect, Func<MqttConnectPacket, bool> isAdmitted)
    {
        if (!isAdmitted(connect))
        {
            return (MqttConnectReasonCode.BadUserNameOrPassword, MqttConnectReturnCode.ConnectionRefusedBadUsernameOrPassword);
        }

        bool isIdValid = string.IsNullOrEmpty(connect.ClientId) ? connect.CleanSession || packets.IsVersion5 : connect.ClientId.Length <= MaxIdChars;
        if (!isIdValid)
        {
            return (MqttConnectReasonCode.ClientIdentifierNotValid, MqttConnectReturnCode.ConnectionRefusedIdentifierRejected);
        }

        return connect.WillFlag && !IsTopic(connect.WillTopic)
            ? (MqttConnectReasonCode.TopicNameInvalid, MqttConnectReturnCode.ConnectionRefusedNotAuthorized)
            : (MqttConnectReasonCode.Success, MqttConnectReturnCode.ConnectionAccepted);
    }

    private static bool IsTopic(string? topic) => topic is [_, ..] && !topic.AsSpan().ContainsAny('+', '#', '\0');

    /// <summary>Ends when the client disconnects or breaks the protocol.</summary>
    private async Task ReceiveAsync(Session session)
    {
        while (true)
        {
            switch (await packets.ReadAsync(closed.Token))
            {
                case MqttPublishPacket { QualityOfServiceLevel: <= MqttQualityOfServiceLevel.ExactlyOnce, TopicAlias: 0 } publish when IsTopic(publish.Topic):
                    await TakeAsync(session, publish);
                    break;
                case MqttPubRelPacket release:
                    session.Received.Remove(release.PacketIdentifier);
                    await packets.WriteAsync(new MqttPubCompPacket { PacketIdentifier = release.PacketIdentifier }, closed.Token);
                    break;
                case MqttPubRecPacket { ReasonCode: < MqttPubRecReasonCode.UnspecifiedError } received:
                    router.NoteReceived(session, received.PacketIdentifier);
                    await packets.WriteAsync(new MqttPubRelPacket { PacketIdentifier = received.PacketIdentifier }, closed.Token);
                    break;
                case MqttPacketWithIdentifier answer and (MqttPubAckPacket or MqttPubRecPacket or MqttPubCompPacket):
                    router.NoteDone(session, answer.PacketIdentifier);
                    break;
                case MqttSubscribePacket { TopicFilters.Count: > 0 } request:
                    await SubscribeAsync(session, request);
                    break;
                case MqttUnsubscribePacket request:
                    await packets.WriteAsync(new MqttUnsubAckPacket { PacketIdentifier = request.PacketIdentifier, ReasonCodes = router.Unsubscribe(session, request) }, closed.Token);
                    break;
                case MqttPingReqPacket:
                    await packets.WriteAsync(MqttPingRespPacket.Instance, closed.Token);
                    break;
                case MqttDisconnectPacket disconnect:
                    router.NoteDisconnect(session, keepsWill: disconnect.ReasonCode != MqttDisconnectReasonCode.NormalDisconnection, packets.StatedSessionExpirySeconds);
                    return;
                default:
                    if (packets.IsVersion5)
                    {
                        await packets.WriteAsync(new MqttDisconnectPacket { ReasonCode = MqttDisconnectReasonCode.ProtocolError }, closed.Token);
                    }

                    return;
            }
        }
    }

    private async Task SubscribeAsync(Session session, MqttSubscribePacket request)
    {
        List<MqttSubscribeReasonCode> granted = router.Subscribe(session, request, out Action sendRetained);
        granted = packets.IsVersion5 ? granted : granted.ConvertAll(code => code > MqttSubscribeReasonCode.GrantedQoS2 ? MqttSubscribeReasonCode.UnspecifiedError : code);
        await packets.WriteAsync(new MqttSubAckPacket { PacketIdentifier = request.PacketIdentifier, ReasonCodes = granted }, closed.Token);
        sendRetained();
    }

    private async ValueTask TakeAsync(Session session, MqttPublishPacket publish)
    {
        // A message that its sender wants retained is still fresh as it passes.
        Message message = packets.ToMessage(publish) with { Retained = false };
        bool exactlyOnce = publish.QualityOfServiceLevel == MqttQualityOfServiceLevel.ExactlyOnce;
        delivering = true;
        if (!exactlyOnce || !session.Received.TryGetValue(publish.PacketIdentifier, out Task? due))
        {
            due = await link.DeliverAsync(message, closed.Token);
            if (exactlyOnce)
            {
                session.Received[publish.PacketIdentifier] = session.Received.Count < Connection.MaxUnacknowledged ? due : throw new IOException("it releases no messages");
            }

            if (!message.Oversize)
            {
                router.Publish(session, publish);
            }
        }

        if (message.Acknowledged)
        {
            await answers.AddAsync(publish, due, closed.Token);
        }

        delivering = false;
    }

    private async Task SendAsync(Session session)
    {
        while (true)
        {
            if (router.TakePackets(session) is [_, ..] due)
            {
                await packets.WriteAsync(due, closed.Token);
            }
            else
            {
                await HasPackets.WaitAsync(closed.Token);
            }
        }
    }

    /// <summary>Ends when the client has been silent for one and a half times its keep-alive, unless it is the node that has stopped reading.</summary>
    private async Task WatchAsync(ushort keepAliveSeconds)
    {
        const int SilentHalves = 3;
        TimeSpan half = keepAliveSeconds > 0 ? TimeSpan.FromSeconds(keepAliveSeconds / 2.0) : Timeout.InfiniteTimeSpan;
        for (int silent = 0; silent < SilentHalves;)
        {
            int reads = packets.Reads;
            await Task.Delay(half, time, closed.Token);
            silent = packets.Reads == reads && !delivering ? silent + 1 : 0;
        }
    }
}
