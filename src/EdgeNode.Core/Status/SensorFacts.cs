using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace EdgeNode.Core;

/// <summary>A sensor and its last read, as <c>status</c> and <c>probe</c> give them.</summary>
internal sealed record SensorFacts(string Stream, string Type, string Place, Problem? Fault, Problem? Remark, List<ReadingFacts> Readings)
{
    /// <summary>Only in <c>status</c>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public long? FailedReads { get; init; }

    /// <summary>Only in <c>probe</c>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public bool? FromRunningNode { get; init; }
}

internal sealed record ReadingFacts(string Stream, string Time, List<ValueFacts> Channels);

/// <summary>The value is a number with all its digits, a boolean or a text, or null for a failed read.</summary>
internal sealed record ValueFacts(string Name, string Unit, JsonNode? Value);
