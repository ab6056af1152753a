namespace EdgeNode.Formats.Csv;

/// <summary>Where the table stands in a file: the titles above it, its headings, and its first rows.</summary>
internal sealed class CsvTable
{
    private const int MaxRowsUnderHeader = 3;
    private readonly CellKind[] kinds;

    private CsvTable(CsvSample sample, int header, int firstData, Func<SampleRow, bool> isData, Notices notices)
    {
        Delimiter = sample.Delimiter;
        Titles = [.. sample.Rows.Take(header < 0 ? firstData : header)];
        Header = header < 0 ? null : sample.Rows[header];
        Rows = [.. sample.Rows.Skip(firstData).Where(isData)];

        SampleRow[] under = header < 0 ? []
            : [.. sample.Rows.Take(firstData).Skip(header + 1).TakeWhile(row => row.Count(CellKind.Number) == 0).Take(MaxRowsUnderHeader)];
        FirstLine = (under.LastOrDefault() ?? Header ?? (Titles.Count > 0 ? Titles[^1] : null))?.Line + 1 ?? 1;
        Headings = ReadHeadings(under.FirstOrDefault(row => row.Cells.Length >= Header!.Width && !row.Cells.SequenceEqual(Header.Cells)));
        kinds = [.. Enumerable.Range(0, Headings.Count).Select(CommonKind)];

        if (Titles.Count > 0)
        {
            notices.Add($"Skipped {Titles.Count} title row{(Titles.Count == 1 ? "" : "s")} above line {(Header ?? Rows[0]).Line}.");
        }

        if (Header is null)
        {
            notices.Add("The file has no header, so its channels are named after their columns.");
        }
    }

    public byte Delimiter { get; }

    public IReadOnlyList<SampleRow> Titles { get; }

    public SampleRow? Header { get; }

    public IReadOnlyList<Heading> Headings { get; }

    /// <summary>The first rows of data.</summary>
    public IReadOnlyList<SampleRow> Rows { get; }

    /// <summary>The line after the header and its rows of units.</summary>
    public long FirstLine { get; }

    public IEnumerable<int> Columns => Enumerable.Range(0, Headings.Count);

    public static CsvTable Find(CsvSample sample, Notices notices)
    {
        if (sample.Rows.Count == 0)
        {
            throw new FormatException("The file is empty.");
        }

        Func<SampleRow, bool> isData = TellData(sample.Rows);
        int width = sample.Rows.Where(isData).CountBy(row => row.Width).MaxBy(count => (count.Value, count.Key)).Key;

        // Export details such as "Start time,2024-01-31 10:00" look like data. They begin with a label, and a better header follows.
        (int Header, int Data)? fallback = null;
        int best = -1;
        for (int i = 0; i < sample.Rows.Count; i++)
        {
            SampleRow row = sample.Rows[i];
            if (!isData(row))
            {
                best = HeaderScore(row) > 0 && (best < 0 || HeaderScore(row) >= HeaderScore(sample.Rows[best])) ? i : best;
                continue;
            }

            if (best >= 0 && NamesTime(sample.Rows[best]) && sample.Rows[best].Width >= width - 1 && row.Width >= Math.Min(width, sample.Rows[best].Width))
            {
                return new CsvTable(sample, best, i, isData, notices);
            }

            bool labelled = row.Kind(0) == CellKind.Text;
            if (fallback is null || (best >= 0 && (fallback.Value.Header < 0 || sample.Rows[best].Width > sample.Rows[fallback.Value.Header].Width)))
            {
                fallback = (best, i);
            }

            if (!labelled && (row.Width >= width || best >= 0) && (best < 0 || sample.Rows[best].Width >= width - 1))
            {
                fallback = best >= 0 && sample.Rows[fallback.Value.Data].Kind(0) == CellKind.Text ? (best, i) : fallback;
                break;
            }

            best = -1;
        }

        return new CsvTable(sample, fallback!.Value.Header, fallback.Value.Data, isData, notices);
    }

    /// <summary>The kind of most of a column's cells that are not empty.</summary>
    public CellKind Kind(int column) => kinds[column];

    public IEnumerable<string> Cells(int column) => Rows.Where(row => row.Kind(column) != CellKind.Empty).Select(row => row[column]);

    public string Describe(int column) => Headings[column].Text.Length > 0 ? $"column {Notices.Quote(Headings[column].Text)}" : $"column {column + 1}";

    /// <summary>The columns that an option names, by heading or number.</summary>
    public int[] Named(string names, string option)
    {
        int IndexOf(string name) => Columns.FirstOrDefault(
            column => Headings[column].Matches(name.Trim()),
            int.TryParse(name, out int number) && number >= 1 && number <= Headings.Count ? number - 1 : -1);

        int[] columns = IndexOf(names) >= 0 ? [IndexOf(names)] : Array.ConvertAll(names.Split(',', '+'), IndexOf);
        return columns.Length <= Headings.Count && !columns.Contains(-1) ? columns : throw new FormatException(
            $"{option}: there is no column {Notices.Quote(names)}. The columns are {string.Join(", ", Headings.Take(30).Select(h => Notices.Quote(h.Text)))}.");
    }

    /// <summary>A row is data if it has a time in the column that has the most times or, failing those, a number likewise.</summary>
    private static Func<SampleRow, bool> TellData(IReadOnlyList<SampleRow> rows)
    {
        IEnumerable<int> columns = Enumerable.Range(0, rows.Max(row => row.Width));
        (int timeColumn, int times) = columns.Select(column => (column, rows.Count(row => row.HasTime(column)))).MaxBy(count => count.Item2);
        (int numberColumn, int numbers) =
            columns.Select(column => (column, rows.Count(row => row.Kind(column) == CellKind.Number))).MaxBy(count => count.Item2);
        return times > 0 && times * 4 >= numbers && rows.Last(row => row.HasTime(timeColumn) || row.Kind(numberColumn) == CellKind.Number) is var last
                && (last.HasTime(timeColumn) || times * 2 >= numbers) ? row => row.HasTime(timeColumn)
            : numbers > 0 ? row => row.Kind(numberColumn) == CellKind.Number
            : throw new FormatException(rows.Count == 1
                ? "The file has a header and no readings."
                : $"Line {rows[1].Line}: found no time and no number in {Notices.Quote(rows[1][0])} or below it. Is this a CSV file? See --delimiter.");
    }

    private static bool NamesTime(SampleRow row) => row.Cells.Any(cell => Heading.Parse(cell).NamesTime);

    private static int HeaderScore(SampleRow row)
    {
        // Campbell Scientific's loggers write a row about themselves above the header, and one of units below it.
        if (row.Cells is ["TOA5", ..] or ["TS", "RN", ..])
        {
            return 0;
        }

        int names = row.Cells.Where((cell, column) => row.Kind(column) == CellKind.Text && cell[0] is not ('(' or '[' or '°' or '%')).Distinct().Count();
        return row.Cells.Length < 2 || (names < 2 && row[0].Length > 0 && !NamesTime(row)) ? 0 : (2 * names) + (NamesTime(row) ? 3 : 0);
    }

    private Heading[] ReadHeadings(SampleRow? units)
    {
        if (Header is null)
        {
            return [.. Enumerable.Repeat(Heading.Parse(""), Rows.Max(row => row.Width))];
        }

        List<Heading> headings = [.. Header.Cells.Select((cell, column) => Heading.Parse(column == 0 && cell.Length > 1 ? cell.TrimStart('#') : cell, units?[column] ?? ""))];

        // R leaves the heading of its row numbers out.
        bool numbered = Rows.All(row => row.Cells.Length == Header.Cells.Length + 1 && row[0].Length is > 0 and < 9 && row[0].All(char.IsAsciiDigit))
            && Enumerable.Range(0, headings.Count).Any(column => Rows[0].HasTime(column + 1) || (headings[column].NamesTime && Rows[0][column + 1].Length > 8));
        if (numbered && !headings.Where((heading, column) => heading.NamesTime && Rows[0].HasTime(column) && !Rows[0].HasTime(column + 1)).Any())
        {
            headings.Insert(0, Heading.Parse("#"));
        }

        while (headings is [_, .., { Text: "" }] && Rows.All(row => row[headings.Count - 1].Length == 0))
        {
            headings.RemoveAt(headings.Count - 1);
        }

        return [.. headings];
    }

    private CellKind CommonKind(int column) => Rows.Select(row => row.Kind(column)).Where(kind => kind != CellKind.Empty)
        .DefaultIfEmpty(CellKind.Empty).CountBy(kind => kind).MaxBy(count => (count.Value, count.Key == CellKind.Number)).Key;
}
