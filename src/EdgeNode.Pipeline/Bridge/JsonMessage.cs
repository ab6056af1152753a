using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace EdgeNode.Pipeline.Bridge;

/// <summary>A payload that is one JSON object.</summary>
internal static class JsonMessage
{
    // The payload is never part of a page, and "°C" should read as such in any client.
    private static readonly JsonWriterOptions Options = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static byte[] Write(Action<Utf8JsonWriter> writeMembers)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(bytes, Options))
        {
            json.WriteStartObject();
            writeMembers(json);
            json.WriteEndObject();
        }

        return bytes.WrittenSpan.ToArray();
    }
}
