using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace EdgeNode.Mqtt.Embedded;

/// <summary>A message on its way to one client.</summary>
internal sealed class Delivery(Published message)
{
    public Published Message => message;

    public MqttQualityOfServiceLevel QualityOfService { get; private set; }

    public bool Retain { get; set; }

    public List<uint>? SubscriptionIdentifiers { get; private set; }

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
