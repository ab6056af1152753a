using System.Buffers;
using System.Text;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace EdgeNode.Mqtt.Embedded;

/// <summary>A message as its sender published it. All queues share it.</summary>
internal sealed class Published(MqttPublishPacket packet, long timestamp)
{
    /// <summary>What a message or a place in a queue costs in memory, besides topic, payload and properties.</summary>
    public const int OverheadBytes = 256;

    public MqttPublishPacket Packet => packet;

    /// <summary>No less than its packet's length, with a few bytes for what is added on the way out.</summary>
    public long WireBytes { get; } = 16 + packet.Payload.Length + Length(packet.Topic) + Length(packet.ContentType) + Length(packet.ResponseTopic)
        + (packet.CorrelationData?.Length + 3 ?? 0) + (packet.UserProperties?.Sum(property => Length(property.Name) + 2 + property.ValueBuffer.Length) ?? 0);

    public long Bytes => WireBytes + OverheadBytes + (OverheadBytes / 2 * (packet.UserProperties?.Count ?? 0));

    /// <summary>How many queues hold it.</summary>
    public int Holders { get; set; }

    public static MqttPublishPacket PacketOf(Message message) => new()
    {
        Topic = message.Topic,
        Payload = new ReadOnlySequence<byte>(message.Payload),
        Retain = message.Retained,
        QualityOfServiceLevel = message.Acknowledged ? MqttQualityOfServiceLevel.AtLeastOnce : MqttQualityOfServiceLevel.AtMostOnce,
    };

    public static MqttPublishPacket WillOf(MqttConnectPacket greeting) => new()
    {
        Topic = greeting.WillTopic,
        Payload = new ReadOnlySequence<byte>(greeting.WillMessage ?? []),
        QualityOfServiceLevel = greeting.WillQoS,
        Retain = greeting.WillRetain,
        ContentType = greeting.WillContentType,
        CorrelationData = greeting.WillCorrelationData,
        MessageExpiryInterval = greeting.WillMessageExpiryInterval,
        PayloadFormatIndicator = greeting.WillPayloadFormatIndicator,
        ResponseTopic = greeting.WillResponseTopic,
        UserProperties = greeting.WillUserProperties,
    };

    /// <summary>The seconds that it has left: 0 for a message that never expires, and null for one that has.</summary>
    public uint? SecondsLeft(TimeProvider time) => packet.MessageExpiryInterval == 0 ? 0
        : packet.MessageExpiryInterval - time.GetElapsedTime(timestamp).TotalSeconds is > 0 and double left ? (uint)Math.Ceiling(left) : null;

    private static int Length(string? text) => text is null ? 0 : 3 + Encoding.UTF8.GetByteCount(text);
}

/// <summary>A message on its way to one client.</summary>
internal sealed class Delivery(Published message)
{
    public Published Message => message;

    public MqttQualityOfServiceLevel QualityOfService { get; set; }

    public bool Retain { get; set; }

    public List<uint>? SubscriptionIdentifiers { get; set; }

    /// <summary>Zero until it is first sent.</summary>
    public ushort PacketIdentifier { get; set; }

    /// <summary>At QoS 2, whether the client has it, so that only the release is left.</summary>
    public bool IsReceived { get; set; }

    /// <summary>Lets a subscription ask for it. A client with several that match gets it once.</summary>
    public Delivery For(ClientSubscription subscription)
    {
        QualityOfService = (MqttQualityOfServiceLevel)Math.Max((int)QualityOfService, Math.Min((int)message.Packet.QualityOfServiceLevel, (int)subscription.Filter.QualityOfServiceLevel));
        Retain |= message.Packet.Retain && subscription.Filter.RetainAsPublished;
        SubscriptionIdentifiers = subscription.Identifier == 0 ? SubscriptionIdentifiers : [.. SubscriptionIdentifiers ?? [], subscription.Identifier];
        return this;
    }

    public MqttPacket ToPacket(uint secondsLeft, bool isRepeat) => IsReceived ? new MqttPubRelPacket { PacketIdentifier = PacketIdentifier } : new MqttPublishPacket
    {
        Topic = message.Packet.Topic,
        Payload = message.Packet.Payload,
        ContentType = message.Packet.ContentType,
        CorrelationData = message.Packet.CorrelationData,
        PayloadFormatIndicator = message.Packet.PayloadFormatIndicator,
        ResponseTopic = message.Packet.ResponseTopic,
        UserProperties = message.Packet.UserProperties,
        MessageExpiryInterval = secondsLeft,
        QualityOfServiceLevel = QualityOfService,
        Retain = Retain,
        SubscriptionIdentifiers = SubscriptionIdentifiers,
        PacketIdentifier = PacketIdentifier,
        Dup = isRepeat,
    };
}

internal sealed record ClientSubscription(Session Session, MqttTopicFilter Filter, uint Identifier);

/// <summary>What the broker keeps for one client id. The <see cref="Router"/>'s lock guards it.</summary>
internal sealed class Session(string id)
{
    private ushort lastIdentifier;

    public string Id => id;

    /// <summary>Null while the client is away.</summary>
    public EmbeddedClient? Client { get; set; }

    public long LeftAt { get; set; }

    public uint ExpirySeconds { get; set; }

    public MqttPublishPacket? Will { get; set; }

    public uint WillDelaySeconds { get; set; }

    /// <summary>Runs while the client is away, until its will or the session's end is due.</summary>
    public ITimer? Timer { get; set; }

    public HashSet<string> Filters { get; } = [];

    public Queue<Delivery> Unsent { get; } = new();

    /// <summary>Sent and not acknowledged, the oldest first.</summary>
    public List<Delivery> InFlight { get; } = [];

    /// <summary>Those of them that the present connection has not been sent.</summary>
    public Queue<Delivery> ToRepeat { get; set; } = new();

    public long QueuedBytes { get; set; }

    /// <summary>The client's messages of QoS 2 that it has not released, each with the wait for its sync. Only its connection uses this.</summary>
    public Dictionary<int, Task> Received { get; } = [];

    public Delivery? FindInFlight(ushort identifier) => InFlight.Find(delivery => delivery.PacketIdentifier == identifier);

    public ushort NextIdentifier()
    {
        do
        {
            lastIdentifier++;
        }
        while (lastIdentifier == 0 || FindInFlight(lastIdentifier) is not null);
        return lastIdentifier;
    }
}
