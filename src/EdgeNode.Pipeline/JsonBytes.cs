using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using EdgeNode.Codec;

namespace EdgeNode.Pipeline;

/// <summary>JSON for a message or a reply.</summary>
internal static class JsonBytes
{
    // It is never part of a page, and "°C" should read as such in any client.
    private static readonly JsonWriterOptions Options = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static byte[] Write(Action<Utf8JsonWriter> write)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(bytes, Options))
        {
            write(json);
        }

        return bytes.WrittenSpan.ToArray();
    }

    public static byte[] WriteObject(Action<Utf8JsonWriter> writeMembers) => Write(json =>
    {
        json.WriteStartObject();
        writeMembers(json);
        json.WriteEndObject();
    });

    /// <summary>A number keeps all its digits. What is missing or failed is null.</summary>
    public static void WriteValue(this Utf8JsonWriter json, Value value)
    {
        if (value.Kind == ValueKind.Text)
        {
            json.WriteStringValue(value.Text);
        }
        else
        {
            json.WriteRawValue(value.Kind is ValueKind.Number or ValueKind.Boolean ? value.ToString() : "null", skipInputValidation: true);
        }
    }
}
