using System.Text;

namespace EdgeNode.Formats.Csv;

/// <summary>Tells each column's decimal mark: by its own first cells, else by the other columns', else by the rest of the file.</summary>
internal sealed class DecimalMarks(CsvFile file, CsvTable table, IReadOnlyList<int> columns, CsvOptions options, Notices notices)
{
    private readonly Dictionary<int, byte[]> marksByColumn = [];
    private byte? ofFile = (byte?)options.DecimalMark;

    /// <summary>The mark that most numbers proved, or 0 if none has been needed.</summary>
    public byte OfFile => ofFile ??= Proven(columns.Where(column => table.Kind(column) == CellKind.Number));

    /// <summary>A column's mark as far as the first rows show it, or 0.</summary>
    public byte Of(int column) => options.DecimalMark is null && table.Kind(column) == CellKind.Number && Proven([column]) is > 0 and byte own ? own : OfFile;

    /// <summary>The mark for a column that has met its first point or comma.</summary>
    public byte Settle(ReadOnlySpan<byte> cell, int column, long line)
    {
        if (NumberText.ProvenMark(cell) is > 0 and byte own)
        {
            ofFile = OfFile == 0 ? own : ofFile;
            return own;
        }

        if (OfFile == 0)
        {
            ofFile = SearchFile() ?? Customary(Encoding.UTF8.GetString(cell), column, line);
        }

        return OfFile;
    }

    private byte Proven(IEnumerable<int> among) => among.SelectMany(MarksIn).DefaultIfEmpty().CountBy(mark => mark).MaxBy(count => count.Value).Key;

    /// <summary>The marks that a column's first cells prove.</summary>
    private byte[] MarksIn(int column) => marksByColumn.GetValueOrDefault(column) ?? (marksByColumn[column] =
    [
        .. table.Cells(column)
            .Select(cell => NumberText.ProvenMark(Encoding.UTF8.GetBytes(cell[..^(NumberText.UnitAfterNumber(cell)?.Length ?? 0)].TrimEnd())))
            .Where(mark => mark != 0),
    ]);

    private byte? SearchFile()
    {
        int[] numeric = [.. columns.Where(column => table.Kind(column) is CellKind.Number or CellKind.Empty)];
        var records = new CsvRecords(file, table.Delimiter);
        while (records.Read())
        {
            foreach (int column in numeric)
            {
                if (records.Line >= table.FirstLine && NumberText.ProvenMark(CellText.Trim(records[column])) is > 0 and byte mark)
                {
                    return mark;
                }
            }
        }

        return null;
    }

    /// <summary>Every number is like <c>1.234</c>. That is a decimal where the delimiter goes with its mark.</summary>
    private byte Customary(string cell, int column, long line)
    {
        byte mark = cell.Contains(',') ? NumberText.Comma : NumberText.Point;
        if ((mark == NumberText.Comma) != (table.Delimiter == ';'))
        {
            throw new FormatException($"Line {line}: {Notices.Quote(cell)} in {table.Describe(column)} is ambiguous: no number in the file shows "
                + $"whether '{(char)mark}' marks decimals or thousands. Give --decimal point or --decimal comma.");
        }

        if (table.Delimiter != ',')
        {
            notices.Add($"'{(char)mark}' in numbers such as {cell} is taken as the decimal mark, not as a thousands separator. --decimal gives another.");
        }

        return mark;
    }
}
