using System.Buffers;
using System.Collections.Concurrent;
using System.Text;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Protocol;

namespace EdgeNode.Mqtt.Tests.Support;

/// <summary>Another client of the broker, which keeps all that it is sent.</summary>
internal sealed class Peer : IDisposable
{
    public IMqttClient Client { get; } = new MqttClientFactory().CreateMqttClient();

    public ConcurrentQueue<(string Topic, byte[] Payload)> Received { get; } = new();

    public static async Task<Peer> ConnectAsync(int port, params string[] filters)
    {
        var peer = new Peer();
        peer.Client.ApplicationMessageReceivedAsync += received =>
        {
            peer.Received.Enqueue((received.ApplicationMessage.Topic, received.ApplicationMessage.Payload.ToArray()));
            return Task.CompletedTask;
        };
        await peer.Client.ConnectAsync(new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", port).WithProtocolVersion(MqttProtocolVersion.V311).WithoutPacketFragmentation().Build());
        foreach (string filter in filters)
        {
            await peer.Client.SubscribeAsync(filter, MqttQualityOfServiceLevel.AtLeastOnce);
        }

        return peer;
    }

    public Task PublishAsync(string topic, string text, int qos = 1, bool retain = false) => PublishAsync(topic, Encoding.UTF8.GetBytes(text), qos, retain);

    public Task PublishAsync(string topic, byte[] payload, int qos = 1, bool retain = false) => Client.PublishBinaryAsync(topic, payload, (MqttQualityOfServiceLevel)qos, retain);

    public List<byte[]> On(string filter) => [.. Received.Where(message => new TopicFilter(filter).Matches(message.Topic)).Select(message => message.Payload)];

    public string? LastText(string filter) => On(filter) is [.., var last] ? Encoding.UTF8.GetString(last) : null;

    public void Dispose() => Client.Dispose();
}
