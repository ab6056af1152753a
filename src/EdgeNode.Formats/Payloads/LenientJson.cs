using System.Buffers;
using System.Text;
using System.Text.Json;

namespace EdgeNode.Formats.Payloads;

/// <summary>Parses JSON as firmware writes it: with trailing commas, and with a bare <c>nan</c> or <c>inf</c> for a failed read.</summary>
internal static class LenientJson
{
    /// <summary>The text that stands in for a bare <c>nan</c>: a noncharacter, which no sender has a use for.</summary>
    public const string NotANumber = "\uFFFF";

    private static readonly SearchValues<byte> Separators = SearchValues.Create("\"{}[],: \t\r\n"u8);

    public static JsonDocument Parse(ReadOnlyMemory<byte> json, int maxDepth)
    {
        var options = new JsonDocumentOptions { MaxDepth = maxDepth, AllowTrailingCommas = true };
        try
        {
            return JsonDocument.Parse(json, options);
        }
        catch (JsonException)
        {
            return ParseOrExplain(QuoteNotANumber(json.Span), options);
        }
    }

    private static JsonDocument ParseOrExplain(byte[] json, JsonDocumentOptions options)
    {
        try
        {
            return JsonDocument.Parse(json.AsMemory(), options);
        }
        catch (JsonException error)
        {
            throw new FormatException($"the payload is not JSON of at most {options.MaxDepth} levels (line {error.LineNumber + 1}, byte {error.BytePositionInLine + 1})");
        }
    }

    private static byte[] QuoteNotANumber(ReadOnlySpan<byte> json)
    {
        var quoted = new List<byte>(json.Length);
        bool inText = false;
        while (!json.IsEmpty)
        {
            int length = TokenLength(json, inText);
            ReadOnlySpan<byte> letters = json[..length].TrimStart((byte)'-');
            bool failed = Ascii.EqualsIgnoreCase(letters, "nan"u8) || Ascii.EqualsIgnoreCase(letters, "inf"u8) || letters.SequenceEqual("Infinity"u8);
            quoted.AddRange(failed ? "\"\uFFFF\""u8 : json[..length]);
            inText ^= json[0] == '"';
            json = json[length..];
        }

        return [.. quoted];
    }

    /// <summary>Within a text a token is one byte or an escape. Outside it is a separator or a whole word.</summary>
    private static int TokenLength(ReadOnlySpan<byte> json, bool inText)
    {
        if (inText)
        {
            return json is [(byte)'\\', _, ..] ? 2 : 1;
        }

        int separator = json.IndexOfAny(Separators);
        return separator < 0 ? json.Length : Math.Max(separator, 1);
    }
}
