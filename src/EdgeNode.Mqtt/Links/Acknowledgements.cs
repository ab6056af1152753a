using System.Threading.Channels;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace EdgeNode.Mqtt.Links;

/// <summary>Answers that wait until their messages are durable. They go out in order, many to a write.</summary>
internal sealed class Acknowledgements
{
    private readonly Channel<(MqttPacket Answer, Task Due)> answers =
        Channel.CreateBounded<(MqttPacket, Task)>(new BoundedChannelOptions(Connection.MaxUnacknowledged) { SingleReader = true });

    public ValueTask AddAsync(MqttPublishPacket publish, Task due, CancellationToken cancel)
    {
        MqttPacketWithIdentifier answer = publish.QualityOfServiceLevel == MqttQualityOfServiceLevel.AtLeastOnce ? new MqttPubAckPacket() : new MqttPubRecPacket();
        answer.PacketIdentifier = publish.PacketIdentifier;
        return answers.Writer.WriteAsync((answer, due), cancel);
    }

    /// <summary>Sends a packet behind the answers that wait.</summary>
    public ValueTask AddLastAsync(MqttPacket packet, CancellationToken cancel) => answers.Writer.WriteAsync((packet, Task.CompletedTask), cancel);

    public async Task SendAsync(PacketStream packets, CancellationToken cancel)
    {
        List<MqttPacket> due = [];
        while (true)
        {
            (MqttPacket Answer, Task Due) next = await answers.Reader.ReadAsync(cancel);
            await next.Due.WaitAsync(cancel);
            due.Add(next.Answer);
            while (due.Count < Connection.MaxUnacknowledged && answers.Reader.TryPeek(out next) && next.Due.IsCompletedSuccessfully && answers.Reader.TryRead(out next))
            {
                due.Add(next.Answer);
            }

            await packets.WriteAsync(due, cancel);
            due.Clear();
        }
    }
}
