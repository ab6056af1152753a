using System.Buffers;
using EdgeNode.Codec;
using EdgeNode.Formats.Csv;

namespace EdgeNode.Formats.Export;

/// <summary>RFC 4180 with line feeds. No cell runs as a formula, and each is read back as the value it was.</summary>
internal sealed class CsvWriter : RowWriter
{
    // A spreadsheet set to part cells at semicolons or tabs would otherwise find a formula inside a text.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n;\t");

    public CsvWriter(TextWriter output, Columns columns)
        : base(output)
    {
        output.Write("time");
        foreach (string name in columns.Names(channel => channel.Heading))
        {
            output.Write(',');
            WriteText(name);
        }

        output.Write('\n');
    }

    protected override void Write(long timeNanos, ReadOnlySpan<Value> values)
    {
        Output.Write(UnixNanos.Format(timeNanos));
        foreach (ref readonly Value value in values)
        {
            Output.Write(',');
            if (value.Text is { } text)
            {
                WriteText(text);
            }
            else if (value.Kind == ValueKind.Failed)
            {
                Output.Write(CellText.FailedRead);
            }
            else
            {
                WritePlain(value);
            }
        }

        Output.Write('\n');
    }

    private void WriteText(string text)
    {
        text = CellText.Escape(text);
        Output.Write(text.AsSpan().ContainsAny(NeedQuotes) ? CellText.InQuotes(text) : text);
    }
}
