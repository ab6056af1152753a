namespace EdgeNode.Mqtt;

/// <summary>Which retained messages a subscription asks for. Only MQTT 5 can ask; an older broker sends them every time.</summary>
internal enum RetainedMessages
{
    EveryTime,
    FirstTime,
    Never,
}

internal sealed record Subscription(TopicFilter Filter, RetainedMessages Retained);

/// <summary>A part of the node that takes messages.</summary>
internal interface IReceiver
{
    IEnumerable<Subscription> Subscriptions { get; }

    bool Takes(string topic);

    /// <summary>
    /// Takes a message, from any thread. Waiting here holds the sender back, so it must never wait on the broker.
    /// The task that it then gives ends when the message may be acknowledged.
    /// </summary>
    ValueTask<Task> ReceiveAsync(Message message, CancellationToken cancel);
}
