using System.Text.Json.Nodes;
using EdgeNode.Codec;
using EdgeNode.Sources.Sensors;

namespace EdgeNode.Pipeline.Sensing;

/// <summary>A sensor and its last read, as <c>status</c> and <c>probe</c> give them.</summary>
internal static class OutcomeJson
{
    public static JsonObject Of(SensorSource source, Outcome? outcome) => new()
    {
        ["stream"] = source.Stream,
        ["type"] = source.Type,
        ["place"] = source.Driver.Place,
        ["fault"] = Of(outcome?.Fault),
        ["remark"] = Of(outcome?.Remark),
        ["readings"] = new JsonArray([.. (outcome?.Readings ?? []).Reverse().DistinctBy(reading => reading.Stream).Reverse().Select(Of)]),
    };

    public static JsonObject? Of(Fault? fault) => fault is null ? null : new JsonObject { ["what"] = fault.What, ["remedy"] = fault.Remedy };

    private static JsonObject Of(Reading reading) => new()
    {
        ["stream"] = reading.Stream,
        ["time"] = UnixNanos.Format(reading.TimeNanos),
        ["channels"] = new JsonArray([.. reading.Fields.Select(field => new JsonObject { ["name"] = field.Channel.Name, ["unit"] = field.Channel.Unit, ["value"] = Of(field.Value) })]),
    };

    /// <summary>A number keeps its digits, and a failed read is null.</summary>
    private static JsonNode? Of(Value value) => value.Kind switch
    {
        ValueKind.Number => JsonNode.Parse(value.ToString()),
        ValueKind.Boolean => value.AsBoolean,
        _ => value.Text,
    };
}
