using System.Net;
using System.Security.Cryptography.X509Certificates;
using System.Threading.Channels;
using MQTTnet.Adapter;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace EdgeNode.Mqtt.Links;

/// <summary>
/// A client's connection to the embedded broker. That broker keeps nothing on disk, so each message goes from here straight
/// to the node, and the broker's acknowledgement is held back until the node has made the message durable.
/// </summary>
internal sealed class EmbeddedClient(Stream stream, EndPoint local, EndPoint remote, BrokerLink link) : IMqttChannelAdapter
{
    /// <summary>A subscriber that leaves more messages than this unacknowledged is cut off, since each is kept for it.</summary>
    public const int MaxUnanswered = 16_384;

    public const int MaxSubscriptions = 4096;

    private const int BufferBytes = 4096;

    private readonly PacketStream packets = new(stream, MqttProtocolVersion.Unknown, BufferBytes);
    private readonly Channel<(ushort Identifier, Task Due)> held = Channel.CreateBounded<(ushort, Task)>(Connection.MaxUnacknowledged);
    private readonly HashSet<string> filters = [];
    private bool accepted;
    private int unanswered;

    public MqttPacketFormatterAdapter PacketFormatterAdapter => packets.Formatter;

    public EndPoint LocalEndPoint => local;

    public EndPoint RemoteEndPoint => remote;

    // MQTTnet asks for these to fill statistics and events that the node does not use.
    long IMqttChannelAdapter.BytesReceived => 0;

    long IMqttChannelAdapter.BytesSent => 0;

    X509Certificate2? IMqttChannelAdapter.ClientCertificate => null;

    bool IMqttChannelAdapter.IsSecureConnection => stream is System.Net.Security.SslStream;

    public async Task<MqttPacket?> ReceivePacketAsync(CancellationToken cancellationToken)
    {
        MqttPacket packet = await packets.ReadAsync(cancellationToken);
        switch (packet)
        {
            // MQTT 3.1.1 lets a client leave its id to the broker, which MQTTnet allows only in MQTT 5.
            case MqttConnectPacket { ClientId: null or "", CleanSession: true } greeting when packets.Formatter.ProtocolVersion != MqttProtocolVersion.V500:
                greeting.ClientId = Guid.NewGuid().ToString("N");
                break;
            case MqttPublishPacket publish when accepted:
                await TakeAsync(publish, cancellationToken);
                break;
            case MqttPubAckPacket or MqttPubCompPacket:
                Interlocked.Decrement(ref unanswered);
                break;
            case MqttSubscribePacket subscribe:
                filters.UnionWith(subscribe.TopicFilters.Select(filter => filter.Topic));
                return filters.Count <= MaxSubscriptions ? packet : null;
            case MqttUnsubscribePacket unsubscribe:
                filters.ExceptWith(unsubscribe.TopicFilters);
                break;
        }

        return packet;
    }

    public async Task SendPacketAsync(MqttPacket packet, CancellationToken cancellationToken)
    {
        switch (packet)
        {
            case MqttConnAckPacket connAck:
                accepted = connAck.ReasonCode == MqttConnectReasonCode.Success;
                (connAck.TopicAliasMaximum, connAck.MaximumPacketSize, connAck.ReceiveMaximum) = (0, PacketStream.MaxPacketBytes, Connection.MaxUnacknowledged);
                break;
            case MqttPubAckPacket or MqttPubRecPacket:
                // An answer to anything but the oldest message is left over from the session's last connection.
                if (!held.Reader.TryPeek(out var oldest) || oldest.Identifier != ((MqttPacketWithIdentifier)packet).PacketIdentifier)
                {
                    return;
                }

                await oldest.Due.WaitAsync(cancellationToken);
                held.Reader.TryRead(out _);
                break;
            case MqttPublishPacket { QualityOfServiceLevel: > MqttQualityOfServiceLevel.AtMostOnce } when Interlocked.Increment(ref unanswered) > MaxUnanswered:
                Dispose();
                break;
        }

        await packets.WriteAsync(packet, cancellationToken);
    }

    public Task DisconnectAsync(CancellationToken cancellationToken)
    {
        Dispose();
        return Task.CompletedTask;
    }

    public void Dispose() => packets.Dispose();

    Task IMqttChannelAdapter.ConnectAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    void IMqttChannelAdapter.ResetStatistics()
    {
    }

    private async ValueTask TakeAsync(MqttPublishPacket publish, CancellationToken cancel)
    {
        // A message that its sender wants retained is still fresh as it passes.
        Message message = packets.ToMessage(publish) with { Retained = false };
        Task due = await link.DeliverAsync(message, cancel);
        if (message.Acknowledged)
        {
            await held.Writer.WriteAsync((publish.PacketIdentifier, due), cancel);
        }

        // Without a topic the broker answers the message and passes it to nobody.
        publish.Topic = message.Oversize ? "" : publish.Topic;
    }
}
