using System.Collections.Concurrent;
using EdgeNode.Chain;
using EdgeNode.Formats;
using EdgeNode.Mqtt;
using EdgeNode.Pipeline.Relaying;

namespace EdgeNode.Pipeline.Gateway;

/// <summary>The device's side of relaying through a gateway: it sends an order until the gateway says what came of it.</summary>
internal sealed class OrderClient(string device, Func<string?> gateway, BrokerLink link, Topics topics, TimeProvider time) : IReceiver, IReadingRoute
{
    private static readonly TimeSpan AskEvery = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan LookForGatewayEvery = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(3);

    private readonly ConcurrentDictionary<string, TaskCompletionSource<OrderReply>> open = [];

    public IEnumerable<Subscription> Subscriptions => [new(new TopicFilter(topics.Outcome(Topics.Any, device)), RetainedMessages.Never)];

    public bool Takes(string topic) => topics.Split(topic) is [_, "outcome", var to] && to == device;

    public ValueTask<Task> ReceiveAsync(Message message, CancellationToken cancel)
    {
        try
        {
            OrderReply reply = OrderReply.Parse(message.Payload.Span);
            if (topics.Split(message.Topic)[0] == gateway() && open.TryGetValue(reply.Order.ToString(), out TaskCompletionSource<OrderReply>? waiting))
            {
                waiting.TrySetResult(reply);
            }
        }
        catch (InvalidDataException)
        {
            // The order stays unanswered, which is reported.
        }

        return new(Task.CompletedTask);
    }

    public async Task<RelayOutcome> SendAsync(ReadingOrder order, CancellationToken cancel)
    {
        byte[] bytes = order.ToBytes();
        string id = Hash256.Of(bytes).ToString();
        var answered = new TaskCompletionSource<OrderReply>(TaskCreationOptions.RunContinuationsAsynchronously);
        open[id] = answered;
        Task<OrderReply> answer = answered.Task;
        try
        {
            for (long began = time.GetTimestamp(); !answer.IsCompleted && time.GetElapsedTime(began) < LongestWait;)
            {
                bool isSent = gateway() is { } to && await link.TryPublishAsync(new Message(topics.Order(device, to), bytes), cancel);
                await Task.WhenAny(answer, Task.Delay(isSent ? AskEvery : LookForGatewayEvery, time, cancel));
                cancel.ThrowIfCancellationRequested();
            }
        }
        finally
        {
            open.TryRemove(id, out _);
        }

        OrderReply reply = answer.IsCompleted ? await answer : throw new IOException("No gateway has answered. One of version 0.1.0 cannot pay for contracts.");
        return reply.Outcome != RelayOutcome.NotRecorded ? reply.Outcome : throw new IOException($"The gateway says: {Names.Printable(reply.Cause, OrderReply.MaxCauseChars)}");
    }
}
