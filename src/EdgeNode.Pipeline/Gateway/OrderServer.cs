using System.Threading.Channels;
using EdgeNode.Chain;
using EdgeNode.Core;
using EdgeNode.Mqtt;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Pipeline.Relaying;
using EdgeNode.Storage;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Pipeline.Gateway;

/// <summary>The gateway's side of relaying: it pays, once, for readings that its devices have signed for the contracts that it lists.</summary>
internal sealed class OrderServer(
    GatewaySettings settings, string address, IReadingRoute payer, StoredChain chain, StateView state, BrokerLink link, Topics topics, TimeProvider time, ILogger log)
    : IReceiver, INodePart
{
    /// <summary>Further orders are dropped, and their devices send them again.</summary>
    public const int MaxQueued = 256;

    public const int MaxOrderBytes = 32 << 10;

    private readonly AllowedDevices allowed = new(settings, time);
    private readonly LogThrottle warnings = new(log, time);
    private readonly Channel<Message> inbox = Channel.CreateBounded<Message>(new BoundedChannelOptions(MaxQueued) { FullMode = BoundedChannelFullMode.DropWrite });

    public IEnumerable<Subscription> Subscriptions => [new(new TopicFilter(topics.Order(Topics.Any, address)), RetainedMessages.Never)];

    public bool Takes(string topic) => topics.Split(topic) is [_, "order", var to] && to == address;

    public ValueTask<Task> ReceiveAsync(Message message, CancellationToken cancel)
    {
        if (message.Payload.Length <= MaxOrderBytes && Hash160.TryParseAddress(topics.Split(message.Topic)[0], out _))
        {
            inbox.Writer.TryWrite(message);
        }

        return new(Task.CompletedTask);
    }

    public async Task RunAsync(CancellationToken cancel)
    {
        await foreach (Message message in inbox.Reader.ReadAllAsync(cancel))
        {
            string sender = topics.Split(message.Topic)[0];
            var reply = new OrderReply(Hash256.Of(message.Payload.Span), RelayOutcome.NotRecorded);
            try
            {
                ReadingOrder order = Admit(sender, ReadingOrder.Parse(message.Payload.Span));
                reply = reply with { Outcome = await PayAsync(order, cancel) };
            }
            catch (Exception error) when (error is IOException or InvalidDataException)
            {
                warnings.Warn($"Readings of {sender} were not recorded in their contract. {error.Message}");
                reply = reply with { Cause = error.Message };
            }

            await link.TryPublishAsync(new Message(topics.Outcome(address, sender), reply.ToBytes()), cancel);
        }
    }

    public void Report(Status status)
    {
        // A failure is the device's to report, since it is told the cause.
    }

    private ReadingOrder Admit(string sender, ReadingOrder order) =>
        order.Device.ToAddress() != sender || !allowed.Current.Contains(order.Device) ? throw new InvalidDataException("The device is not among the gateway's allowed devices.")
        : !settings.Contracts.Contains(order.Contract) ? throw new InvalidDataException($"{order.Contract} is not in 'contracts' under [gateway].")
        : order.Readings.Count == 0 || !order.IsSignedFor(chain.Network.Magic) ? throw new InvalidDataException("They are not signed by the device for the gateway's network.")
        : order;

    /// <summary>Anyone on the broker can repeat an order, so the time of the last reading that was paid for is kept, with its outcome.</summary>
    private async Task<RelayOutcome> PayAsync(ReadingOrder order, CancellationToken cancel)
    {
        string name = chain.Name($"paid/{order.Contract}/{Hash160.Of([.. order.DeviceKey, .. order.Terms.AsSpan()])}");
        byte[]? last = state.Read(name);
        long paidUpToMillis = last is null ? 0 : new WireReader(last).ReadInt64();
        order = order with { Readings = [.. order.Readings.Where(reading => reading.TimeMillis > paidUpToMillis)] };
        if (order.Readings.Count == 0)
        {
            return last is null ? RelayOutcome.NotRecorded : (RelayOutcome)last[^1];
        }

        RelayOutcome outcome = await payer.SendAsync(order, cancel);
        state.Write(new StateChange(name, [.. WireWriter.ToArray(writer => writer.WriteInt64(order.Readings.Max(reading => reading.TimeMillis))), (byte)outcome]));
        return outcome;
    }
}
