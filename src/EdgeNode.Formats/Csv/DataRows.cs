namespace EdgeNode.Formats.Csv;

/// <summary>The rows below the header that are readings. What else stands between them is skipped if it holds no reading, and refused if it may.</summary>
internal sealed class DataRows(CsvFile file, CsvTable table, RowTimes times, CsvOptions options, Notices notices)
{
    private static readonly string[] SummaryWords =
        ["total", "totals", "sum", "summe", "gesamt", "average", "avg", "mean", "mittelwert", "min", "minimum", "max", "maximum", "count", "std", "summary"];

    private readonly int width = table.Headings.Count;
    private readonly bool shortRowsAreUsual = options.ShortRows || table.Rows.Count(row => row.Cells.Length < table.Headings.Count) * 2 > table.Rows.Count;
    private readonly int lastNumberColumn = table.Columns.LastOrDefault(column => table.Kind(column) == CellKind.Number);
    private readonly bool mayHaveComments = times.Columns.First > 0;
    private readonly Notice skipped = notices.Tally("Skipped a row that has no time and no reading");
    private readonly Notice summaries = notices.Tally("Skipped a row of totals or a comment");
    private readonly Notice shortRows = notices.Tally("A row has fewer cells than the header; its last cells are taken as missing");

    public CsvRecords Records { get; } = new(file, table.Delimiter);

    /// <summary>Moves to the next reading, and gives its time as written.</summary>
    public bool Read(out long nanos)
    {
        while (Records.Read())
        {
            if (Records.Line < table.FirstLine)
            {
                continue;
            }

            if (times.TryRead(Records, out nanos) && !(mayHaveComments && Records[0] is [(byte)'#', ..] && IsComment()))
            {
                if (Records.Count != width)
                {
                    CheckWidth();
                }

                return true;
            }

            Skip();
        }

        nanos = 0;
        return false;
    }

    private bool IsComment() => new SampleRow(Records.Line, [Records.Text(0)]).IsComment;

    private void CheckWidth()
    {
        for (int column = width; column < Records.Count; column++)
        {
            if (!CellText.Trim(Records[column]).IsEmpty)
            {
                throw new FormatException($"Line {Records.Line} has {Records.Count} cells, but the header has {width}. "
                    + $"A cell that holds {Notices.Quote(((char)table.Delimiter).ToString())} must be in quotes; a new column needs a heading.");
            }
        }

        if (Records.Count >= width)
        {
            return;
        }

        if (!shortRowsAreUsual && Records.Count <= lastNumberColumn && HasReading())
        {
            throw new FormatException($"Line {Records.Line} has {Records.Count} cells, but the header has {width}. " + (Records.Unterminated
                ? "The file seems cut off there: remove that line, or give --short-rows to take it as it is."
                : "Give --short-rows if the cells it lacks are the last ones."));
        }

        shortRows.Note(Records.Line);
    }

    private void Skip()
    {
        int firstFilled = 0;
        while (firstFilled < Records.Count && CellText.Trim(Records[firstFilled]).IsEmpty)
        {
            firstFilled++;
        }

        if (firstFilled == Records.Count)
        {
            return;
        }

        string[] cells = [.. Enumerable.Range(0, Records.Count).Select(Records.Text)];
        string time = string.Join(' ', times.Columns.All.Select(Records.Text)).Trim();
        if (table.HeaderRows.Any(header => cells.Take(header.Width).SequenceEqual(header.Cells.Take(header.Width))))
        {
            skipped.Note(Records.Line);
        }
        else if (cells[firstFilled].StartsWith('#') && !CellText.MeansMissing(cells[firstFilled])
            || SummaryWords.Contains(Heading.Parse(cells[firstFilled]).Key) || SummaryWords.Contains(Heading.Parse(time).Key))
        {
            summaries.Note(Records.Line);
        }
        else if (cells.Length > 1 && cells.Any(cell => cell.Length > 0 && table.Headings[times.Columns.First].Matches(cell)))
        {
            throw new FormatException($"Line {Records.Line} is a second header, unlike the first. Split the file there and import each part.");
        }
        else if (table.Columns.Any(column => column < cells.Length && table.Kind(column) == CellKind.Number && Units.IsUnit(cells[column])
            && Units.Bare(cells[column]) != table.Headings[column].Unit && table.Headings[column].Unit.Length > 0))
        {
            throw new FormatException($"Line {Records.Line} has other units than the header. Split the file there and import each part.");
        }
        else if (HasReading() || (time.Length > 0 && char.IsAsciiDigit(time[0]) && (cells.Length > 1 || !time.Any(char.IsLetter) || HasOtherDelimiter(time))))
        {
            throw new FormatException(time.Length == 0
                ? $"Line {Records.Line} has readings and no time in {table.Describe(times.Columns.First)}. Add the time, or remove the line."
                : $"Line {Records.Line}: {Notices.Quote(time)} in {table.Describe(times.Columns.First)} is not a time like the others ({times.Description}). "
                    + $"Correct it, or see --time-column, --date-order and --time-unit. Years run from {Stamp.FirstYear} to {Stamp.LastYear}.");
        }
        else
        {
            skipped.Note(Records.Line);
        }
    }

    private static bool HasOtherDelimiter(string cell) => cell.AsSpan().ContainsAny(',', ';', '\t') || CellText.KindOf(cell) != CellKind.Text;

    /// <summary>Whether the row has a number beside its time and its row number, or is a whole row in a file of texts.</summary>
    private bool HasReading()
    {
        for (int column = times.Columns.First > 0 && table.Headings[0].Text is "#" or "" ? 1 : 0; column < Records.Count; column++)
        {
            ReadOnlySpan<byte> cell = CellText.Trim(Records[column]);
            if (!times.Columns.All.Contains(column) && !cell.IsEmpty
                && (NumberText.IsNumber(cell) || (Records.Count == width && column == width - 1 && table.Rows.All(row => row.Kind(column) == CellKind.Text))
                    || CellText.KindOf(Records.Text(column)) == CellKind.Number))
            {
                return true;
            }
        }

        return false;
    }
}
