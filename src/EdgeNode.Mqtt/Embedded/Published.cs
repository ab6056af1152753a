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

    public static MqttPublishPacket WillOf(MqttConnectPacket connect) => new()
    {
        Topic = connect.WillTopic,
        Payload = new ReadOnlySequence<byte>(connect.WillMessage ?? []),
        QualityOfServiceLevel = connect.WillQoS,
        Retain = connect.WillRetain,
        ContentType = connect.WillContentType,
        CorrelationData = connect.WillCorrelationData,
        MessageExpiryInterval = connect.WillMessageExpiryInterval,
        PayloadFormatIndicator = connect.WillPayloadFormatIndicator,
        ResponseTopic = connect.WillResponseTopic,
        UserProperties = connect.WillUserProperties,
    };

    /// <summary>The seconds that it has left: 0 for a message that never expires, and null for one that has.</summary>
    public uint? SecondsLeft(TimeProvider time) => packet.MessageExpiryInterval == 0 ? 0
        : packet.MessageExpiryInterval - time.GetElapsedTime(timestamp).TotalSeconds is > 0 and double left ? (uint)Math.Ceiling(left) : null;

    private static int Length(string? text) => text is null ? 0 : 3 + Encoding.UTF8.GetByteCount(text);
}
