namespace EdgeNode.Mqtt;

/// <summary>An MQTT message, on its way in or out.</summary>
internal sealed record Message(string Topic, ReadOnlyMemory<byte> Payload)
{
    /// <summary>Whether it travels with QoS 1 or 2, and so is acknowledged.</summary>
    public bool Acknowledged { get; init; }

    /// <summary>Going out: the broker is to keep it. Coming in: the broker had kept it, so it is not new.</summary>
    public bool Retained { get; init; }

    /// <summary>Whether it came in too long to be read. Its payload is then empty.</summary>
    public bool Oversize { get; init; }

    /// <summary>What can write this retained message again, so that the embedded broker need not keep its bytes.</summary>
    public IMessageSource? Source { get; init; }
}

/// <summary>Writes one message, the same each time, from any thread.</summary>
internal interface IMessageSource
{
    /// <summary>A filter that matches the topic, and is cheaper to get.</summary>
    TopicFilter Scope { get; }

    string Topic { get; }

    Message Write();
}

/// <summary>The broker does not take a message, and the connection goes on.</summary>
internal class MessageRefusedException(string message) : IOException(message);

/// <summary>A smaller message may be taken.</summary>
internal sealed class MessageTooLargeException(string message) : MessageRefusedException(message);
