using System.Text.Json.Nodes;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Sensors;

namespace EdgeNode.Pipeline.Recording;

/// <summary>A sensor and its last read, as <c>status</c> and <c>probe</c> give them.</summary>
internal static class SensorReport
{
    public static SensorFacts Of(SensorSource source, Outcome? outcome)
    {
        IEnumerable<Reading> newestOfEachStream = (outcome?.Readings ?? []).Reverse().DistinctBy(reading => reading.Stream).Reverse();
        return new SensorFacts(source.Stream, source.Type, source.Driver.Place, Of(outcome?.Fault), Of(outcome?.Remark), [.. newestOfEachStream.Select(Of)]);
    }

    public static Problem? Of(Fault? fault) => fault is null ? null : new Problem(fault.What, fault.Remedy);

    private static ReadingFacts Of(Reading reading) =>
        new(reading.Stream, UnixNanos.Format(reading.TimeNanos), [.. reading.Fields.Select(field => new ValueFacts(field.Channel.Name, field.Channel.Unit, Of(field.Value)))]);

    /// <summary>A number keeps its digits, and a failed read is null.</summary>
    private static JsonNode? Of(Value value) => value.Kind switch
    {
        ValueKind.Number => JsonNode.Parse(value.ToString()),
        ValueKind.Boolean => value.AsBoolean,
        _ => value.Text,
    };
}
