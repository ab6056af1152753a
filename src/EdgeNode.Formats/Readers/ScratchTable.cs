using System.Text;
using EdgeNode.Formats.Csv;

namespace EdgeNode.Formats.Readers;

/// <summary>Rows of cells, written as CSV to a scratch file. A row keeps its line's number, so that an error names the place in the user's file.</summary>
internal sealed class ScratchTable : IDisposable
{
    private readonly FileStream file = ScratchFile.Create();
    private readonly StreamWriter writer;
    private readonly long firstLine;
    private long nextLine;
    private bool handedOn;

    /// <param name="firstLine">0 where the reader adds a header that the file does not have.</param>
    public ScratchTable(long firstLine = 1)
    {
        writer = new StreamWriter(file, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false), leaveOpen: true);
        (this.firstLine, nextLine) = (firstLine, firstLine);
    }

    /// <summary>A number whose point is known to be a decimal mark. A leading zero keeps <c>1.234</c> from passing as a thousand.</summary>
    public static string Number(string digits) =>
        digits.Length is >= 5 and <= 8 && digits[^4] == '.' ? digits.Insert(digits[0] == '-' ? 1 : 0, "0") : digits;

    public void Add(long line, ReadOnlySpan<string?> cells)
    {
        for (; nextLine < line; nextLine++)
        {
            writer.Write('\n');
        }

        for (int i = 0; i < cells.Length; i++)
        {
            string cell = cells[i] ?? "";
            writer.Write(i == 0 ? "" : ",");
            writer.Write(cell.AsSpan().ContainsAny(",\"\r\n") ? CellText.InQuotes(cell) : cell);
            nextLine += cell.AsSpan().Count('\n');
        }

        writer.Write('\n');
        nextLine++;
    }

    /// <param name="kind">What the user's file is, in a few words.</param>
    /// <param name="source">That file, if it is text.</param>
    public CsvFile Finish(string kind, CsvFile? source)
    {
        writer.Dispose();
        file.Flush();
        handedOn = true;
        return CsvFile.Rewritten(file, kind, firstLine, source);
    }

    public void Dispose()
    {
        if (!handedOn)
        {
            writer.Dispose();
            file.Dispose();
        }
    }
}
