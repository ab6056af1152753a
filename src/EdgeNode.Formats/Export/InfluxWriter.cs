using System.Globalization;
using EdgeNode.Codec;

namespace EdgeNode.Formats.Export;

/// <summary>Line protocol, with the stream as the measurement. Every number is a float, so that a field keeps one type.</summary>
internal sealed class InfluxWriter(TextWriter output, Columns columns, string stream) : RowWriter(output)
{
    // A line that begins with # is a comment.
    private readonly string measurement = (stream.StartsWith('#') ? "stream:" : "") + Escape(stream, ", ");
    private readonly string[] keys = columns.Names(channel => channel.Name.Length == 0 ? "value" : Escape(channel.Name, ", ="), "_");

    protected override void Write(long timeNanos, ReadOnlySpan<Value> values)
    {
        bool begun = false;
        foreach (int i in Filled)
        {
            if (values[i].Kind is ValueKind.Missing or ValueKind.Failed)
            {
                continue;
            }

            Output.Write(begun ? "" : measurement);
            Output.Write(begun ? ',' : ' ');
            Output.Write(keys[i]);
            Output.Write('=');
            if (values[i].Text is { } text)
            {
                Output.Write($"\"{text.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\n", "\\n").Replace("\r", "\\r")}\"");
            }
            else
            {
                WritePlain(values[i]);
            }

            begun = true;
        }

        Output.Write(begun ? string.Create(CultureInfo.InvariantCulture, $" {timeNanos}\n") : "");
    }

    // Readers disagree on a backslash in a name, and none takes a line break there.
    private static string Escape(string name, string special) =>
        string.Concat(name.Select(letter => letter == '\\' || char.IsControl(letter) ? "_" : special.Contains(letter) ? $"\\{letter}" : $"{letter}"));
}
