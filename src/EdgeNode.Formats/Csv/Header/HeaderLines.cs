namespace EdgeNode.Formats.Csv;

/// <summary>Makes headings of a header that may run over several lines: of names, of kinds such as <c>Avg</c>, and of units.</summary>
internal sealed class HeaderLines
{
    private const int MaxLinesAbove = 2;

    private readonly int[] valueColumns;
    private readonly int[] timeColumns;
    private readonly List<SampleRow> names = [];
    private readonly SampleRow? units;

    /// <param name="above">All rows above the main line.</param>
    /// <param name="main">The line that looks most like a header.</param>
    /// <param name="under">The lines between that and the data.</param>
    /// <param name="data">The first rows of data.</param>
    /// <param name="notices">Takes what was assumed.</param>
    public HeaderLines(IReadOnlyList<SampleRow> above, SampleRow main, SampleRow[] under, IReadOnlyList<SampleRow> data, Notices notices)
    {
        timeColumns = [.. Enumerable.Range(0, main.Cells.Length).Where(column => data[0].HasTime(column) || under.Prepend(main).Any(row => NamesNumberOfTime(row, column)))];
        valueColumns = [.. Enumerable.Range(0, main.Cells.Length).Except(timeColumns).Where(column => data.Any(row => row.Kind(column) == CellKind.Number))];
        names.Add(main);
        while (LinesAbove < Math.Min(MaxLinesAbove, above.Count) && above[^(LinesAbove + 1)] is var upper && IsUpperLine(upper, names[0]))
        {
            names.Insert(0, upper);
            LinesAbove++;
        }

        SampleRow[] lower = [.. under.Where(row => row.Cells.Length > 1 && (!row.IsComment || main.IsComment) && !row.Cells.SequenceEqual(main.Cells) && row.Kinds.Contains(CellKind.Text))];
        units = names.Skip(names.Count > 1 ? 0 : 1).Where(row => UnitShare(row) > 0.6).Concat(lower.Where(row => UnitShare(row) > 0.3)).MaxBy(UnitShare);
        names.Remove(units!);
        foreach (SampleRow row in lower.Where(row => row != units))
        {
            bool namesTime = timeColumns.Any(column => row[column].Length > 0 && names.TrueForAll(line => line[column].Length == 0) && Heading.Parse(row[column]).NamesTime);
            bool isKinds = valueColumns.All(column => row[column].Length == 0 || Units.IsKind(row[column]));
            if (HasDuplicates(names) || (!isKinds && (namesTime || row.Line < units?.Line)))
            {
                names.Add(row);
            }
            else if (!isKinds && units is null && valueColumns.All(column => column < row.Cells.Length))
            {
                units = row;
                notices.Add($"Line {row.Line} is taken as the units of the columns.");
            }
            else if (!isKinds)
            {
                notices.Add($"Skipped line {row.Line}, under the header.");
            }
        }

        if (names.Count > 1)
        {
            notices.Add($"The headings are joined from lines {string.Join(" and ", names.Select(row => row.Line))}.");
        }
    }

    /// <summary>How many rows above the main line belong to the header.</summary>
    public int LinesAbove { get; }

    public List<Heading> ToHeadings()
    {
        List<Heading> headings = [.. Enumerable.Range(0, names.Max(row => row.Cells.Length)).Select(column => Heading.Parse(Text(column), Units.Bare(units?[column] ?? "")))];

        // (A) alone is amperes. Beside the same name with (B) it is a phase, and so is (min) beside (max) no count of minutes.
        bool HasSibling(Heading heading, string unit) => headings.Exists(other => other.Text.Replace($"({unit})", $"({heading.Unit})") == heading.Text && other != heading);
        return headings.ConvertAll(heading => heading.Unit switch
        {
            "A" or "C" when HasSibling(heading, "B") => heading.WithoutUnit(),
            "B" when HasSibling(heading, "A") || HasSibling(heading, "C") => heading.WithoutUnit(),
            "min" when HasSibling(heading, "max") => heading.WithoutUnit(),
            _ => heading,
        });
    }

    /// <summary>Whether a cell heads a Unix time, or a number of a time that is split.</summary>
    private static bool NamesNumberOfTime(SampleRow row, int column) => Heading.Parse(row[column]) is var heading && (heading.Key is "timestamp" or "time" or "date" or "epoch" or "ts"
        || (column > 0 && TimeText.NamesMilliseconds(heading) && Heading.Parse(row[column - 1]).NamesTime)
        || (heading.Key is "year" or "yy" or "yyyy" or "month" or "mm" or "day" or "dd" or "doy" or "hour" or "hh" or "minute" or "second" or "hhmm"
            && row.Cells.Take(8).Any(cell => TimeColumns.NamesYear(Heading.Parse(cell)) && cell != "yr")));

    private string Text(int column)
    {
        // A group's name stands over its first column only, as a merged cell leaves it.
        string last = names[^1][column];
        bool isDuplicate = last.Length > 0 && names[^1].Cells.Count(cell => cell == last) > 1;
        IEnumerable<string> parts = names.Select(row => isDuplicate ? row.Cells.Take(column + 1).LastOrDefault(cell => cell.Length > 0, "") : row[column]);
        string text = timeColumns.Contains(column) && Heading.Parse(last).NamesTime ? last : string.Join(' ', parts.Where(part => part.Length > 0));
        return column == 0 && text.Length > 1 ? text.TrimStart('#') : text;
    }

    /// <summary>A title begins in the first column or is one cell. A line of headings leaves the time's column blank, or is needed to tell columns apart.</summary>
    private bool IsUpperLine(SampleRow upper, SampleRow lower)
    {
        int filled = valueColumns.Count(column => upper[column].Length > 0);
        bool isWhole = filled == valueColumns.Length && (upper.Width == lower.Width || timeColumns.Contains(lower.Width - 1));
        bool isIndented = (upper[0].Length == 0 || (valueColumns.Contains(0) && isWhole && filled > 1)) && timeColumns.All(column => upper[column].Length == 0);
        return upper.Line == lower.Line - 1 && filled > 0 && upper.Width <= lower.Cells.Length && upper.IsComment == lower.IsComment && upper[0] != "TOA5"
            && !upper.Cells.Any(cell => cell.EndsWith(':')) && !Enumerable.Range(0, upper.Width).Any(upper.HasTime)
            && (HasDuplicates(names) ? isIndented || isWhole
                : upper.Count(CellKind.Number) == 0 && (UnitShare(lower) > 0.6 || UnitShare(upper) > 0.6 ? isWhole || isIndented : isIndented && (filled > 1 || isWhole)));
    }

    /// <summary>Whether these lines leave two columns of values with the same heading.</summary>
    private bool HasDuplicates(List<SampleRow> lines) => valueColumns
        .Select(column => string.Concat(lines.Append(units).Select(row => row?[column])))
        .Where(text => text.Length > 0).CountBy(text => text).Any(count => count.Value > 1);

    private double UnitShare(SampleRow row) =>
        (double)valueColumns.Count(column => Units.IsUnit(row[column])) / Math.Max(1, valueColumns.Count(column => row[column].Length > 0));
}
