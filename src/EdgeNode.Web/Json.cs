using System.Text.Json;
using System.Text.Json.Nodes;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Pipeline;
using EdgeNode.Pipeline.Recording;
using EdgeNode.Proofs;

namespace EdgeNode.Web;

/// <summary>The shapes that results and events share.</summary>
internal static class Json
{
    public static byte[] Of(JsonNode node) => JsonBytes.Write(json => node.WriteTo(json));

    public static byte[] Serialize<T>(T result) => JsonBytes.Write(json => JsonSerializer.Serialize(json, result, typeof(T), ResultJson.Default));

    public static void WriteRaw(this Utf8JsonWriter json, string name, byte[] value)
    {
        json.WritePropertyName(name);
        json.WriteRawValue(value, skipInputValidation: true);
    }

    public static void WriteTime(this Utf8JsonWriter json, string name, long nanos) => json.WriteString(name, UnixNanos.Format(nanos));

    /// <summary>The members <c>time</c>, <c>origin</c> and <c>values</c>. A missing value is left out, and a failed read is null.</summary>
    public static void WriteReading(this Utf8JsonWriter json, long timeNanos, TimeOrigin origin, IEnumerable<Field> fields)
    {
        json.WriteTime("time", timeNanos);
        json.WriteString("origin", JsonNamingPolicy.CamelCase.ConvertName(origin.ToString()));
        json.WriteStartObject("values");
        foreach (Field field in fields.Where(field => field.Value.Kind != ValueKind.Missing))
        {
            json.WritePropertyName(field.Channel.Name);
            json.WriteValue(field.Value);
        }

        json.WriteEndObject();
    }

    public static void WriteUnits(this Utf8JsonWriter json, IEnumerable<Channel> channels)
    {
        json.WriteStartObject("units");
        foreach (Channel channel in channels.Where(channel => channel.Unit.Length > 0))
        {
            json.WriteString(channel.Name, channel.Unit);
        }

        json.WriteEndObject();
    }

    public static ReceiptFacts Describe(Receipt receipt)
    {
        AnchorFacts anchor = StoreReport.Describe(receipt.Anchor);
        Head head = receipt.Head;
        return new ReceiptFacts(anchor.Block, anchor.BlockHash, anchor.Transaction, anchor.Time, head.Log.Device.ToAddress(), head.Log.ToString(), head.Size);
    }
}
