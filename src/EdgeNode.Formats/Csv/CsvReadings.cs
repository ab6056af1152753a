using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Formats.Readers;

namespace EdgeNode.Formats.Csv;

/// <summary>
/// The readings of a file as a logger or a spreadsheet saved it, in constant memory. A fault may turn up in any row, as a
/// <see cref="FormatException"/> that names line, cause and remedy, so nothing may be kept until <see cref="Read"/> has returned false.
/// </summary>
internal sealed class CsvReadings : IDisposable
{
    private readonly CsvFile file;
    private readonly Notices notices;
    private readonly CsvTable table;
    private readonly RowTimes times;
    private readonly DecimalMarks marks;
    private readonly DataRows rows;
    private readonly Entities entities;
    private readonly ColumnReader[] readers;
    private readonly SortedCells? sorted;
    private readonly Value[] values;
    private readonly bool[] filled;
    private readonly Notice stepsBack;
    private readonly Notice sameTime;
    private bool hasPendingRow;
    private long pendingNanos;

    private CsvReadings(CsvFile file, CsvOptions options, Notices notices)
    {
        (this.file, this.notices) = (file, notices);
        table = CsvTable.Find(file, notices);
        times = new RowTimes(file, table, options, notices);
        var roles = ColumnRoles.Find(file, table, times, options, notices);
        marks = new DecimalMarks(file, table, [.. roles.Values.Select(value => value.Column)], options, notices);
        rows = new DataRows(file, table, times, options, notices);
        entities = new Entities(new ColumnContext(file, table, options, marks, notices), roles);
        stepsBack = notices.Tally("The time steps back", "The rows are kept in the file's order. If they are of several sensors, give --entity-column.");
        sameTime = notices.Tally("A channel has two values for one time", "Both are kept. If they are of two sensors, give --entity-column.");

        hasPendingRow = rows.Read(out pendingNanos);
        if (!hasPendingRow)
        {
            throw new FormatException("The file has a header and no readings.");
        }

        readers = entities.Of(rows.Records).Readers;
        if (roles.Entities.Length > 0)
        {
            notices.Add($"The file is in long format: {table.Describe(roles.Entities[0])} names the channels. --entity-column none keeps its rows as they are.");
        }

        if (roles.IsLong || times.NewestFirst)
        {
            sorted = Sort();
        }

        (values, filled) = (new Value[Channels.Count], new bool[Channels.Count]);
        if (options.Precision.Keys.FirstOrDefault(name => name != "" && Channels.All(channel => channel.Name != name)) is { } unknown)
        {
            sorted?.Dispose();
            throw new FormatException($"--precision: there is no channel {Notices.Quote(unknown)}.{Spelling.Suggest(unknown, Channels.Select(c => c.Name))}");
        }
    }

    /// <summary>All channels of the file, in the order of <see cref="Values"/>.</summary>
    public IReadOnlyList<Channel> Channels => entities.Channels;

    public TimeOrigin Origin => times.Origin;

    public long TimeNanos { get; private set; } = long.MinValue;

    /// <summary>The current row. It is overwritten by the next.</summary>
    public ReadOnlySpan<Value> Values => values;

    /// <summary>The part of the file that has been read, from 0 to 1.</summary>
    public double Progress => (double)rows.Records.BytesRead / file.Length;

    /// <summary>How the file is read. Complete once all rows are.</summary>
    public CsvDialect Dialect => new(
        file.Kind,
        file.EncodingName,
        (char)table.Delimiter,
        marks.OfFile == NumberText.Comma ? ',' : '.',
        string.Join(" + ", times.Columns.All.Select(column => table.Headings[column].Text is { Length: > 0 } text ? text : $"column {column + 1}")),
        times.Description);

    /// <summary>What was assumed or left out, in sentences. Complete once all rows are read.</summary>
    public IReadOnlyList<string> Remarks => file.AssumedCodePage
        ? ["The text is not UTF-8 and is read as Windows-1252. --encoding names another code page.", .. notices.Lines]
        : notices.Lines;

    /// <summary>Reads the top of a file, and as much more as it takes to understand it. Takes over the stream.</summary>
    public static CsvReadings Open(Stream input, CsvOptions options)
    {
        var notices = new Notices();
        CsvFile file = TableFile.Open(input, options, notices);
        try
        {
            return new CsvReadings(file, options, notices);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public bool Read()
    {
        if (sorted is not null)
        {
            return ReadSorted(sorted);
        }

        if (!NextRow(out long nanos))
        {
            return false;
        }

        CsvRecords records = rows.Records;
        long line = records.Line;
        nanos = times.ToUtc(nanos, 0, line);
        if (nanos <= TimeNanos)
        {
            (nanos < TimeNanos ? stepsBack : sameTime).Note(line);
        }

        TimeNanos = nanos;
        Span<Value> row = values;
        for (int i = 0; i < row.Length; i++)
        {
            ColumnReader reader = readers[i];
            reader.Read(records[reader.Column], line, ref row[i]);
        }

        return true;
    }

    public void Dispose()
    {
        sorted?.Dispose();
        file.Dispose();
    }

    private bool NextRow(out long nanos)
    {
        if (hasPendingRow)
        {
            (hasPendingRow, nanos) = (false, pendingNanos);
            return true;
        }

        if (rows.Read(out nanos))
        {
            return true;
        }

        times.Finish();
        return false;
    }

    private SortedCells Sort()
    {
        if (times.NewestFirst)
        {
            notices.Add("The file has its newest row first. The readings are recorded from the oldest.");
        }

        var cells = new SortedCells();
        try
        {
            CsvRecords records = rows.Records;
            while (NextRow(out long nanos))
            {
                Series series = entities.Of(records);
                nanos = times.ToUtc(nanos, series.Entity, records.Line);
                for (int i = 0; i < series.Readers.Length; i++)
                {
                    Value value = default;
                    series.Readers[i].Read(records[series.Readers[i].Column], records.Line, ref value);
                    cells.Add(new Cell(nanos, times.NewestFirst ? -records.Line : records.Line, series.Channels[i], value));
                }
            }

            cells.Sort();
            return cells;
        }
        catch
        {
            cells.Dispose();
            throw;
        }
    }

    /// <summary>Joins the cells of one time into a row. A second value for a channel begins another row.</summary>
    private bool ReadSorted(SortedCells cells)
    {
        if (!cells.TryPeek(out Cell cell))
        {
            return false;
        }

        if (cell.TimeNanos == TimeNanos)
        {
            sameTime.Note(Math.Abs(cell.Order));
        }

        TimeNanos = cell.TimeNanos;
        Array.Clear(values);
        Array.Clear(filled);
        do
        {
            (values[cell.Channel], filled[cell.Channel]) = (cell.Value, true);
            cells.Take();
        }
        while (cells.TryPeek(out cell) && cell.TimeNanos == TimeNanos && !filled[cell.Channel]);
        return true;
    }
}

/// <summary>How a file was read.</summary>
/// <param name="Kind">What it is, unless it is CSV.</param>
/// <param name="Encoding">Its encoding.</param>
/// <param name="Delimiter">What parts its cells.</param>
/// <param name="DecimalMark">The decimal mark of most of its numbers.</param>
/// <param name="TimeColumn">The headings of the time.</param>
/// <param name="Times">How the times are written, and their zone.</param>
internal sealed record CsvDialect(string? Kind, string Encoding, char Delimiter, char DecimalMark, string TimeColumn, string Times);
