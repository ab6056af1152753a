using System.Buffers;
using System.Collections.Concurrent;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace EdgeNode.Mqtt.Links;

/// <summary>
/// One accepted connection to a remote broker. It reads no faster than messages are taken, where MQTTnet's client would queue
/// them without bound, and it acknowledges them in order, many to a write. One without a link only publishes.
/// </summary>
internal sealed class Connection(PacketStream packets, MqttConnAckPacket connAck, BrokerLink? link, TimeProvider time) : IDisposable
{
    /// <summary>The most messages that wait for one sync of the journal.</summary>
    public const ushort MaxUnacknowledged = 4096;

    public const ushort KeepAliveSeconds = 30;

    private const int MaxOwnInFlight = 16;

    /// <summary>More than a packet's header, identifier and properties take.</summary>
    private const int PacketOverheadBytes = 16;

    private readonly Acknowledgements answers = new();
    private readonly ConcurrentDictionary<ushort, TaskCompletionSource<MqttPacket>> awaited = new();
    private readonly SemaphoreSlim inFlight = new(connAck.ReceiveMaximum is > 0 and < MaxOwnInFlight ? connAck.ReceiveMaximum : MaxOwnInFlight);
    private readonly CancellationTokenSource closed = new();
    private readonly OverlapDuplicates duplicates = new(link?.Subscriptions ?? []);
    private int lastIdentifier;
    private volatile bool delivering;
    private volatile bool disconnecting;

    public bool IsVersion5 => packets.IsVersion5;

    public bool Retains => connAck.RetainAvailable;

    /// <summary>Serves the connection until it fails or is disposed, and then throws the cause.</summary>
    public async Task RunAsync()
    {
        Task[] loops = [ReceiveAsync(closed.Token), answers.SendAsync(packets, closed.Token), KeepAliveAsync(closed.Token)];
        Task first = await Task.WhenAny(loops);
        Dispose();
        await Task.WhenAll(loops).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await first;
    }

    public async Task PublishAsync(Message message, CancellationToken cancel)
    {
        if (connAck.MaximumPacketSize > 0 && message.Payload.Length + (3 * message.Topic.Length) + PacketOverheadBytes > connAck.MaximumPacketSize)
        {
            throw new MessageTooLargeException($"a message of {message.Payload.Length} bytes is above the broker's limit of {connAck.MaximumPacketSize}; raise that limit");
        }

        var packet = new MqttPublishPacket { Topic = message.Topic, Payload = new ReadOnlySequence<byte>(message.Payload), Retain = message.Retained && connAck.RetainAvailable };
        if (!message.Acknowledged || connAck.MaximumQoS == MqttQualityOfServiceLevel.AtMostOnce)
        {
            await UntilClosedAsync(packets.WriteAsync(packet, closed.Token), cancel);
            return;
        }

        packet.QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce;
        if (await AskAsync(packet, cancel) is MqttPubAckPacket { ReasonCode: >= MqttPubAckReasonCode.UnspecifiedError and var reason })
        {
            throw new MessageRefusedException($"the broker refused a message on {message.Topic} ({reason}); check its access rules");
        }
    }

    /// <summary>Sends a packet and waits for the one that answers it.</summary>
    public async Task<MqttPacket> AskAsync(MqttPacketWithIdentifier packet, CancellationToken cancel)
    {
        Task<MqttPacket> asking = AskUntilClosedAsync(packet);
        await UntilClosedAsync(asking, cancel);
        return await asking;
    }

    /// <summary>Takes no more messages, and sends DISCONNECT after the acknowledgements still to come, so that a restart records nothing twice.</summary>
    public async Task DisconnectAsync(CancellationToken cancel)
    {
        disconnecting = true;
        await answers.AddLastAsync(new MqttDisconnectPacket(), cancel);
    }

    public void Dispose()
    {
        closed.Cancel();
        packets.Dispose();
    }

    // A caller that gives up must not leave half a packet written, nor free a place that the broker still counts.
    private async Task<MqttPacket> AskUntilClosedAsync(MqttPacketWithIdentifier packet)
    {
        await inFlight.WaitAsync(closed.Token);
        var answer = new TaskCompletionSource<MqttPacket>(TaskCreationOptions.RunContinuationsAsynchronously);
        do
        {
            packet.PacketIdentifier = (ushort)Interlocked.Increment(ref lastIdentifier);
        }
        while (packet.PacketIdentifier == 0 || !awaited.TryAdd(packet.PacketIdentifier, answer));

        try
        {
            await packets.WriteAsync(packet, closed.Token);
            return await answer.Task.WaitAsync(closed.Token);
        }
        finally
        {
            inFlight.Release();
        }
    }

    private static async Task UntilClosedAsync(Task task, CancellationToken cancel)
    {
        try
        {
            await task.WaitAsync(cancel);
        }
        catch (OperationCanceledException) when (!cancel.IsCancellationRequested)
        {
            throw new IOException("the connection was lost");
        }
    }

    private async Task ReceiveAsync(CancellationToken cancel)
    {
        while (true)
        {
            switch (await packets.ReadAsync(cancel))
            {
                case MqttPublishPacket publish when !disconnecting:
                    await TakeAsync(publish, cancel);
                    break;
                case MqttPubRelPacket release:
                    await answers.AddLastAsync(new MqttPubCompPacket { PacketIdentifier = release.PacketIdentifier }, cancel);
                    break;
                case MqttPacketWithIdentifier answer and not MqttPublishPacket when awaited.TryRemove(answer.PacketIdentifier, out var asker):
                    asker.SetResult(answer);
                    break;
                case MqttDisconnectPacket { ReasonCode: var reason }:
                    throw new IOException(reason == MqttDisconnectReasonCode.SessionTakenOver
                        ? "another client connected with the same client id; give each its own 'client_id'"
                        : $"the broker ended the connection ({reason})");
            }
        }
    }

    private async ValueTask TakeAsync(MqttPublishPacket publish, CancellationToken cancel)
    {
        delivering = true;
        Message message = packets.ToMessage(publish);
        Task due = link is null || duplicates.IsDuplicate(message, publish.SubscriptionIdentifiers) ? Task.CompletedTask : await link.DeliverAsync(message, cancel);
        if (message.Acknowledged)
        {
            await answers.AddAsync(publish, due, cancel);
        }

        delivering = false;
    }

    private async Task KeepAliveAsync(CancellationToken cancel)
    {
        TimeSpan period = TimeSpan.FromSeconds(connAck.ServerKeepAlive is > 0 and < KeepAliveSeconds ? connAck.ServerKeepAlive : KeepAliveSeconds);
        await Task.Delay(period, time, cancel);
        while (true)
        {
            int reads = packets.Reads;

            // Not awaited: on a dead link the write may never end, and then the silence below is the cause to report.
            _ = packets.WriteAsync(MqttPingReqPacket.Instance, cancel);
            await Task.Delay(period, time, cancel);
            if (packets.Reads == reads && !delivering)
            {
                throw new IOException("the broker stopped answering");
            }
        }
    }
}
