using EdgeNode.Codec;

namespace EdgeNode.Core;

/// <summary>One row of a stream, as a source hands it over. Channels that it does not name are missing.</summary>
internal sealed record Reading(string Stream, long TimeNanos, TimeOrigin Origin, IReadOnlyList<Field> Fields)
{
    /// <summary>Where it came from, for its stream's declaration.</summary>
    public SourceDescription? Source { get; init; }

    /// <summary>The topic that it came on, if other topics can feed its stream too and may be kept apart from it.</summary>
    public string? Topic { get; init; }

    /// <summary>A channel's name with the levels of its topic that the stream's name does not end with.</summary>
    public static string WithTopic(string channel, string topic, string stream)
    {
        string[] levels = topic.Split('/');
        int shared = Array.LastIndexOf(levels, stream[(stream.LastIndexOf('/') + 1)..]) + 1;
        string rest = shared < levels.Length ? string.Join('/', levels[shared..]) : topic;
        return channel == "value" || channel == rest || channel == topic ? rest : $"{rest}.{channel}";
    }
}

/// <summary>One channel's value in a <see cref="Reading"/>.</summary>
internal readonly record struct Field(Channel Channel, Value Value);
