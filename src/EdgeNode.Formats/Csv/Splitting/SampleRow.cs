namespace EdgeNode.Formats.Csv;

/// <summary>One row from the top of a file.</summary>
internal sealed class SampleRow(long line, string[] cells)
{
    public long Line => line;

    public string[] Cells => cells;

    public CellKind[] Kinds => field ??= Array.ConvertAll(cells, CellText.KindOf);

    /// <summary>The number of cells, without the empty ones at the end.</summary>
    public int Width { get; } = Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;

    public string this[int column] => column < cells.Length ? cells[column] : "";

    public CellKind Kind(int column) => column < cells.Length ? Kinds[column] : CellKind.Empty;

    public bool HasTime(int column) => Kind(column) is CellKind.Date or CellKind.Clock or CellKind.DateAndClock;

    public int Count(CellKind kind) => Kinds.AsSpan().Count(kind);

    public bool IsComment => cells is [['#', ..], ..] && cells[0] != "#" && Kind(0) != CellKind.Empty;

    /// <summary>The rows at the top of a file that are not empty.</summary>
    public static IEnumerable<SampleRow> Read(CsvFile file, byte delimiter)
    {
        var records = new CsvRecords(file, delimiter);
        for (int rows = 0, count = 0; rows < CsvLimits.SampleRows && count < CsvLimits.SampleCells && records.BytesRead < CsvLimits.SampleBytes && records.Read();)
        {
            string[] cells = new string[records.Count];
            for (int column = 0; column < cells.Length; column++)
            {
                cells[column] = records.Text(column);
            }

            var row = new SampleRow(records.Line, cells);
            if (row.Width > 0)
            {
                (rows, count) = (rows + 1, count + row.Cells.Length);
                yield return row;
            }
        }
    }
}
