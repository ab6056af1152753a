namespace EdgeNode.Formats.Csv;

/// <summary>One row from the top of a file.</summary>
internal sealed class SampleRow(long line, string[] cells)
{
    public long Line => line;

    public string[] Cells => cells;

    public CellKind[] Kinds { get; } = Array.ConvertAll(cells, CellText.KindOf);

    /// <summary>The number of cells, without the empty ones at the end.</summary>
    public int Width { get; } = Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;

    public string this[int column] => column < cells.Length ? cells[column] : "";

    public CellKind Kind(int column) => column < cells.Length ? Kinds[column] : CellKind.Empty;

    public bool HasTime(int column) => Kind(column) is CellKind.Date or CellKind.Clock or CellKind.DateAndClock;

    public int Count(CellKind kind) => Kinds.AsSpan().Count(kind);
}

/// <summary>The top of a file, split by the delimiter that makes the most sense of it.</summary>
internal sealed record CsvSample(byte Delimiter, IReadOnlyList<SampleRow> Rows)
{
    private const int TrialRows = 100;

    public static CsvSample Take(CsvFile file, char? given)
    {
        if (given is > '~' or '"' or '\n' or '\r')
        {
            throw new FormatException("--delimiter must be one ASCII character other than a quote, or the word tab.");
        }

        byte delimiter = (byte?)given ?? Declared(file) ?? Guess(file);
        return new CsvSample(delimiter, [.. Read(file, delimiter, CsvLimits.SampleRows)]);
    }

    /// <summary>The line <c>sep=;</c>, which tells Excel the delimiter.</summary>
    private static byte? Declared(CsvFile file)
    {
        Span<byte> head = stackalloc byte[6];
        return file.Read(head, 0) == head.Length && head.StartsWith("sep="u8) && head[5] is (byte)'\r' or (byte)'\n' && head[4] is < 0x7F and not (byte)'"'
            && head[4] is not ((byte)'\r' or (byte)'\n') ? head[4] : null;
    }

    // A comma comes last, because it loses a draw: it may be a decimal mark. Spaces are tried only if nothing else parts the rows.
    private static byte Guess(CsvFile file)
    {
        byte best = (byte)',';
        int bestScore = 0;
        foreach (byte delimiter in "\t;|, "u8)
        {
            int score = delimiter == ' ' && bestScore > 0 ? 0 : Score(file, delimiter);
            (best, bestScore) = score > bestScore ? (delimiter, score) : (best, bestScore);
        }

        return best;
    }

    private static int Score(CsvFile file, byte delimiter)
    {
        int score = 0;
        int rows = 0;
        try
        {
            // Title rows do not count towards the trial's length.
            foreach (SampleRow row in Read(file, delimiter, CsvLimits.SampleRows).Where(row => row.Cells.Length > 1))
            {
                int times = Enumerable.Range(0, row.Cells.Length).Count(row.HasTime);
                int torn = delimiter == ',' ? row.Cells.Count(cell => cell.AsSpan().ContainsAny(';', '\t')) : 0;
                score += Math.Max(0, (2 * times) + row.Count(CellKind.Number) - torn);
                if (score > 0 && ++rows == TrialRows)
                {
                    break;
                }
            }
        }
        catch (FormatException)
        {
            // A wrong delimiter may break a limit. With the right one, the same fault is met again and reported.
            score += delimiter == ',' ? 1 : 0;
        }

        return score;
    }

    private static IEnumerable<SampleRow> Read(CsvFile file, byte delimiter, int mostRows)
    {
        var records = new CsvRecords(file, delimiter);
        for (int rows = 0, cells = 0; rows < mostRows && cells < CsvLimits.SampleCells && records.BytesRead < CsvLimits.SampleBytes && records.Read();)
        {
            var row = new SampleRow(records.Line, [.. Enumerable.Range(0, records.Count).Select(records.Text)]);
            if (row.Width > 0)
            {
                (rows, cells) = (rows + 1, cells + row.Cells.Length);
                yield return row;
            }
        }
    }
}
