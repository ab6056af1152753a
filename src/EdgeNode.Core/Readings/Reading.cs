using EdgeNode.Codec;

namespace EdgeNode.Core;

/// <summary>One row of a stream, as a source hands it over. Channels that it does not name are missing.</summary>
internal sealed record Reading(string Stream, long TimeNanos, TimeOrigin Origin, IReadOnlyList<Field> Fields)
{
    /// <summary>Where it came from, for its stream's declaration.</summary>
    public SourceDescription? Source { get; init; }
}

/// <summary>One channel's value in a <see cref="Reading"/>.</summary>
internal readonly record struct Field(Channel Channel, Value Value);
