using System.Buffers;
using System.Net;
using System.Net.Sockets;
using System.Text;
using EdgeNode.Mqtt.Links;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace EdgeNode.Mqtt.Tests.Support;

/// <summary>One end of a connection that sends and takes single packets, and answers nothing by itself.</summary>
internal sealed class RawPeer(Socket socket, MqttProtocolVersion version) : IDisposable
{
    private readonly PacketStream packets = new(new NetworkStream(socket, ownsSocket: true), version, 4096);

    public bool SessionWasPresent { get; private set; }

    public static async Task<RawPeer> ConnectAsync(int port, MqttConnectPacket connect, params string[] filters)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        await socket.ConnectAsync(IPAddress.Loopback, port);
        var peer = new RawPeer(socket, MqttProtocolVersion.V500);
        peer.SessionWasPresent = (await peer.AskAsync<MqttConnAckPacket>(connect)).IsSessionPresent;
        foreach (string filter in filters)
        {
            await peer.AskAsync<MqttSubAckPacket>(Subscription(filter));
        }

        return peer;
    }

    public static MqttSubscribePacket Subscription(string filter, uint identifier = 0) => new()
    {
        PacketIdentifier = 1,
        SubscriptionIdentifier = identifier,
        TopicFilters = [new MqttTopicFilter { Topic = filter, QualityOfServiceLevel = MqttQualityOfServiceLevel.ExactlyOnce }],
    };

    public static MqttPublishPacket Publish(string topic, string text, int qos = 0, bool retain = false) => new()
    {
        Topic = topic,
        Payload = new ReadOnlySequence<byte>(Encoding.UTF8.GetBytes(text)),
        QualityOfServiceLevel = (MqttQualityOfServiceLevel)qos,
        PacketIdentifier = (ushort)(qos > 0 ? 7 : 0),
        Retain = retain,
    };

    public Task SendAsync(params MqttPacket[] some) => packets.WriteAsync(some, CancellationToken.None);

    public async Task SendAsync(byte[] bytes) => await socket.SendAsync(bytes);

    public async Task<T> TakeAsync<T>() => Assert.IsType<T>(await packets.ReadAsync(CancellationToken.None).AsTask().WaitAsync(Wait.Timeout));

    public async Task<T> AskAsync<T>(MqttPacket packet)
    {
        await SendAsync(packet);
        return await TakeAsync<T>();
    }

    /// <summary>Shows that the other end has read all that was sent, and that no other packet came first.</summary>
    public Task PingAsync() => AskAsync<MqttPingRespPacket>(MqttPingReqPacket.Instance);

    public async Task<string> TakeTopicAsync() => (await TakeAsync<MqttPublishPacket>()).Topic;

    public void Dispose() => packets.Dispose();
}
