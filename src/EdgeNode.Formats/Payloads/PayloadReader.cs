using System.Text;
using System.Text.Unicode;
using EdgeNode.Codec;
using EdgeNode.Core;

namespace EdgeNode.Formats.Payloads;

/// <summary>What one message gave: the readings that could be read, and the first thing that could not.</summary>
/// <param name="Readings">The readings, in the message's order.</param>
/// <param name="Problem">Null when all of the message was read.</param>
/// <param name="RebirthTopic">Where to ask a Sparkplug node for its births, when its data cannot be understood without them.</param>
internal readonly record struct PayloadResult(IReadOnlyList<Reading> Readings, string? Problem = null, string? RebirthTopic = null);

/// <summary>Turns messages into readings, whatever their format. It remembers Sparkplug births, so it serves one thread at a time.</summary>
internal sealed class PayloadReader(PayloadSettings settings)
{
    public const int MaxPayloadBytes = 256 * 1024;

    private readonly SparkplugPayload sparkplug = new();
    private readonly Rows rows = new(settings);

    public static PayloadResult TooLong => new([], $"the payload is longer than the limit of {MaxPayloadBytes} bytes");

    /// <summary>Reads one message. It throws nothing, on any bytes.</summary>
    /// <param name="topic">The message's topic, which names the stream unless the settings do.</param>
    /// <param name="payload">The message.</param>
    /// <param name="arrivalNanos">The time of readings that bring none.</param>
    /// <param name="clock">The state of the clock that gave that time.</param>
    public PayloadResult Read(string topic, ReadOnlyMemory<byte> payload, long arrivalNanos, TimeOrigin clock)
    {
        if (payload.Length > MaxPayloadBytes)
        {
            return TooLong;
        }

        rows.Start(topic, new ReadingTime(arrivalNanos, clock));
        string? rebirthTopic = null;
        try
        {
            if (settings.Format == PayloadFormat.Sparkplug || (settings.Format == PayloadFormat.Auto && SparkplugPayload.Owns(topic)))
            {
                rebirthTopic = sparkplug.Read(topic, payload.Span, rows);
            }
            else
            {
                ReadText(payload.Span.StartsWith(Encoding.UTF8.Preamble) ? payload[Encoding.UTF8.Preamble.Length..] : payload);
            }
        }
        catch (FormatException error)
        {
            rows.NoteProblem(error.Message);
        }

        return new PayloadResult(rows.Readings, rows.Problem, rebirthTopic);
    }

    private void ReadText(ReadOnlyMemory<byte> payload)
    {
        // Firmware written in C often sends a string's closing zero too.
        payload = payload.Trim(" \t\r\n\0"u8);
        if (payload.IsEmpty)
        {
            return;
        }

        if (!Utf8.IsValid(payload.Span))
        {
            throw new FormatException("the payload is not UTF-8 text");
        }

        if (settings.Format is PayloadFormat.Json or PayloadFormat.SenML || (settings.Format == PayloadFormat.Auto && payload.Span[0] is (byte)'{' or (byte)'['))
        {
            JsonPayload.Read(payload, rows);
            return;
        }

        string text = Encoding.UTF8.GetString(payload.Span);
        if (settings.Format == PayloadFormat.Influx || (settings.Format == PayloadFormat.Auto && InfluxPayload.Resembles(text)))
        {
            InfluxPayload.Read(text, rows);
        }
        else
        {
            ReadBare(text);
        }
    }

    private void ReadBare(string text)
    {
        string channel = settings.Channel.Fill(rows.Topic);
        text = text is ['"', .. var quoted, '"'] && !quoted.Contains('"') && !quoted.Contains('\\') ? quoted : text;
        rows.Add(channel, Value.TryParseNumber(text, out Value number) ? number : text.ToLowerInvariant() switch
        {
            "true" => Value.FromBoolean(true),
            "false" => Value.FromBoolean(false),
            "null" or "unavailable" or "unknown" => Value.Failed,
            _ when text == "None" => Value.Failed,
            _ => rows.FromText(channel, text),
        });
        rows.Finish(rows.Arrival);
    }
}
