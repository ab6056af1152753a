using System.Text.Encodings.Web;
using System.Text.Json;
using EdgeNode.Codec;

namespace EdgeNode.Formats.Export;

/// <summary>An object for each row: <c>time</c>, then each channel that has a value. A failed read is null.</summary>
internal sealed class JsonLinesWriter(TextWriter output, Columns columns) : RowWriter(output)
{
    private readonly string[] keys = Keys(columns);

    public static string Quote(string text) => $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    protected override void Write(long timeNanos, ReadOnlySpan<Value> values)
    {
        Output.Write($"{{\"time\":\"{UnixNanos.Format(timeNanos)}\"");
        foreach (int i in Filled)
        {
            ValueKind kind = values[i].Kind;
            Output.Write(kind == ValueKind.Missing ? "" : keys[i]);
            if (kind is ValueKind.Text or ValueKind.Failed)
            {
                Output.Write(values[i].Text is { } text ? Quote(text) : "null");
            }
            else
            {
                WritePlain(values[i]);
            }
        }

        Output.Write("}\n");
    }

    private static string[] Keys(Columns columns)
    {
        var uses = columns.All.CountBy(channel => channel.Name).ToDictionary();
        return Array.ConvertAll(columns.Names(channel => uses[channel.Name] > 1 ? channel.Heading : channel.Name), name => $",{Quote(name)}:");
    }
}
