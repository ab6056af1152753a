using System.Buffers;
using System.Text.Json;
using EdgeNode.Formats.Csv;
using EdgeNode.Formats.Payloads;

namespace EdgeNode.Formats.Readers;

/// <summary>An object of a file. It is valid until the next is read.</summary>
internal sealed record JsonObjectAt(long Line, long EndOffset, JsonElement Root);

/// <summary>Finds the outermost objects of a file one at a time, so that an array of any length needs the memory of one item.</summary>
internal static class JsonObjects
{
    private static readonly SearchValues<byte> Between = SearchValues.Create("[], \t\r\n\u001A\u001E"u8);

    public static IEnumerable<JsonObjectAt> Read(CsvFile file)
    {
        byte[] block = new byte[1 << 16];
        var text = new ArrayBufferWriter<byte>();
        long line = 1;
        long startLine = 1;
        long offset = 0;
        int depth = 0;
        bool inText = false;
        bool escaped = false;
        for (int count = file.Read(block, offset); count > 0; count = file.Read(block, offset))
        {
            for (int i = 0; i < count; i++)
            {
                byte next = block[i];
                line += next == '\n' ? 1 : 0;
                if (depth == 0 && next != '{')
                {
                    if (!Between.Contains(next))
                    {
                        throw new FormatException($"Line {line} is not a JSON object, as those above it are. Correct or remove it.");
                    }

                    continue;
                }

                startLine = depth == 0 ? line : startLine;
                if (text.WrittenCount >= CsvLimits.MaxLineBytes)
                {
                    throw new FormatException($"Line {startLine}: the JSON object is longer than the limit of {CsvLimits.MaxLineBytes} bytes. Each row must be an object of its own.");
                }

                text.GetSpan(1)[0] = next;
                text.Advance(1);
                depth += inText ? 0 : next == '{' ? 1 : next == '}' ? -1 : 0;
                inText ^= next == '"' && !escaped;
                escaped = inText && next == '\\' && !escaped;
                if (depth == 0)
                {
                    using JsonDocument document = Parse(text.WrittenMemory, startLine);
                    yield return new JsonObjectAt(startLine, offset + i, document.RootElement);
                    text.ResetWrittenCount();
                }
            }

            offset += count;
        }

        if (depth > 0)
        {
            throw new FormatException($"Line {startLine}: the JSON object is not closed. The file seems cut off there: remove that line.");
        }
    }

    private static JsonDocument Parse(ReadOnlyMemory<byte> text, long line)
    {
        try
        {
            return LenientJson.Parse(text, JsonPayload.MaxDepth);
        }
        catch (FormatException)
        {
            throw new FormatException($"Line {line}: the object is not valid JSON of at most {JsonPayload.MaxDepth} levels. Correct or remove it.");
        }
    }
}
