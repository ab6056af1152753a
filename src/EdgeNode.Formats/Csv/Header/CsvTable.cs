namespace EdgeNode.Formats.Csv;

/// <summary>Where the table stands in a file: the titles above it, its headings, and its first rows.</summary>
internal sealed class CsvTable
{
    private const int MaxRowsUnderHeader = 3;
    private readonly CellKind[] kinds;

    private CsvTable(byte delimiter, List<SampleRow> sample, int header, int firstData, Func<SampleRow, bool> isData, Notices notices)
    {
        Delimiter = delimiter;
        Header = header < 0 ? null : sample[header];
        Rows = [.. sample.Skip(firstData).Where(isData)];

        SampleRow[] under = header < 0 ? []
            : [.. sample[(header + 1)..firstData].TakeWhile(row => row.Count(CellKind.Number) == 0 || IsFormatRow(row)).Take(MaxRowsUnderHeader)];
        HeaderLines? lines = Header is null ? null : new HeaderLines(sample[..header], Header, [.. under.Where(row => !IsFormatRow(row))], Rows, notices);
        Titles = sample[..(header < 0 ? firstData : header - lines!.LinesAbove)];
        HeaderRows = header < 0 ? [] : sample[Titles.Count..(header + 1 + under.Length)];
        FirstLine = (under.LastOrDefault() ?? Header ?? (Titles.Count > 0 ? Titles[^1] : null))?.Line + 1 ?? 1;
        Headings = lines is null ? [.. Enumerable.Repeat(Heading.Parse(""), Rows.Max(row => row.Width))] : FitToRows(lines.ToHeadings());
        kinds = [.. Enumerable.Range(0, Headings.Count).Select(CommonKind)];

        if (Titles.Count > 0)
        {
            notices.Add($"Skipped {Titles.Count} title row{(Titles.Count == 1 ? "" : "s")} above line {sample[Titles.Count].Line}.");
        }

        if (Header is null)
        {
            notices.Add("The file has no header, so its channels are named after their columns.");
        }
    }

    public byte Delimiter { get; }

    public IReadOnlyList<SampleRow> Titles { get; }

    public SampleRow? Header { get; }

    /// <summary>All lines of the header, with those of units.</summary>
    public IReadOnlyList<SampleRow> HeaderRows { get; }

    public IReadOnlyList<Heading> Headings { get; }

    /// <summary>The first rows of data.</summary>
    public IReadOnlyList<SampleRow> Rows { get; }

    /// <summary>The line after the header and its rows of units.</summary>
    public long FirstLine { get; }

    public IEnumerable<int> Columns => Enumerable.Range(0, Headings.Count);

    public static CsvTable Find(CsvFile file, Notices notices)
    {
        List<SampleRow> sample = [.. SampleRow.Read(file, file.Delimiter)];
        if (sample.Count == 0)
        {
            throw new FormatException("The file is empty.");
        }

        Func<SampleRow, bool> isData = TellData(sample);
        int width = sample.Where(isData).DefaultIfEmpty(sample[0]).CountBy(row => row.Width).MaxBy(count => (count.Value, count.Key)).Key;

        // Export details such as "Start time,2024-01-31 10:00" look like data. They begin with a label, and a better header follows.
        (int Header, int Data)? fallback = null;
        int best = -1;
        for (int i = 0; i < sample.Count; i++)
        {
            SampleRow row = sample[i];
            if (!isData(row))
            {
                int score = HeaderScore(row, width);
                best = score > 0 && (best < 0 || score >= HeaderScore(sample[best], width)) ? i : best;
                continue;
            }

            if (best >= 0 && NamesTime(sample[best]) && sample[best].Width >= width - 1 && row.Width >= Math.Min(width, sample[best].Width))
            {
                return new CsvTable(file.Delimiter, sample, best, i, isData, notices);
            }

            bool labelled = row.Kind(0) == CellKind.Text;
            if (fallback is null || (best >= 0 && (fallback.Value.Header < 0 || sample[best].Width > sample[fallback.Value.Header].Width)))
            {
                fallback = (best, i);
            }

            if (!labelled && (row.Width >= width || best >= 0) && (best < 0 || sample[best].Width >= width - 1))
            {
                fallback = best >= 0 && sample[fallback.Value.Data].Kind(0) == CellKind.Text ? (best, i) : fallback;
                break;
            }

            best = -1;
        }

        return fallback is var (header, data) ? new CsvTable(file.Delimiter, sample, header, data, isData, notices) : throw new FormatException("The file has a header and no readings.");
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
    private static Func<SampleRow, bool> TellData(List<SampleRow> sample)
    {
        if (sample.All(row => row.IsComment))
        {
            throw new FormatException("The file has only comments, and no readings.");
        }

        List<SampleRow> rows = [.. sample.Where(row => !row.IsComment && !IsFormatRow(row)).DefaultIfEmpty(sample[0])];
        IEnumerable<int> columns = Enumerable.Range(0, rows.Max(row => row.Width));
        (int timeColumn, int times) = columns.Select(column => (column, rows.Count(row => row.HasTime(column)))).MaxBy(count => count.Item2);
        (int numberColumn, int numbers) =
            columns.Select(column => (column, rows.Count(row => row.Kind(column) == CellKind.Number))).MaxBy(count => count.Item2);
        bool EndsWithTime() => rows.Last(row => row.HasTime(timeColumn) || row.Kind(numberColumn) == CellKind.Number).HasTime(timeColumn);

        if (times > 0 && times * 4 >= numbers && (times * 2 >= numbers || EndsWithTime()))
        {
            return row => row.HasTime(timeColumn) && !row.IsComment;
        }

        if (numbers > 0)
        {
            return row => row.Kind(numberColumn) == CellKind.Number && !row.IsComment && !IsFormatRow(row);
        }

        throw new FormatException(rows.Count == 1
            ? "The file has a header and no readings."
            : $"Found no table of readings: neither line {rows[1].Line}, {Notices.Quote(rows[1][0])}, nor one below it has a time or a number in a column. If it has, see --delimiter.");
    }

    private static bool NamesTime(SampleRow row) => row.Cells.Any(cell => Heading.Parse(cell).NamesTime);

    /// <summary>The widths and types under the header of an RDB file, such as <c>5s 20d 14n</c>.</summary>
    private static bool IsFormatRow(SampleRow row) => row.Cells.All(cell => cell is [>= '1' and <= '9', .., 's' or 'd' or 'n']);

    /// <param name="row">A row above the data.</param>
    /// <param name="width">The cells of most rows of data, without the empty ones at the end.</param>
    private static int HeaderScore(SampleRow row, int width)
    {
        // Campbell Scientific's loggers write a row about themselves above the header, and one of units below it.
        if (row.Cells is ["TOA5", ..] or ["TS", "RN", ..])
        {
            return 0;
        }

        bool namesTime = NamesTime(row);
        bool isSetting = row[0].EndsWith(':') && !row.Cells.Take(row.Width).All(cell => cell.EndsWith(':')) && !namesTime;
        bool hasValues = row.Count(CellKind.Number) > 0 || Enumerable.Range(0, row.Width).Any(row.HasTime);
        bool isRemark = row.IsComment && (row.Width < width || row[0].Contains(": ", StringComparison.Ordinal) || row[0].Contains('=') || (hasValues && !namesTime));
        if (row.Cells.Length < 2 || isSetting || isRemark || (hasValues && !namesTime && row.Width > width))
        {
            return 0;
        }

        int names = row.Cells.Where((cell, column) => row.Kind(column) == CellKind.Text && cell[0] is not ('(' or '[' or '°' or '%')).Distinct().Count();
        return names < 2 && row[0].Length > 0 && !namesTime ? 0 : (2 * names) + (namesTime ? 3 : 0);
    }

    private Heading[] FitToRows(List<Heading> headings)
    {
        // R leaves the heading of its row numbers out.
        bool numbered = Rows.All(row => row.Cells.Length == headings.Count + 1 && row[0].Length is > 0 and < 9 && row[0].All(char.IsAsciiDigit))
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
