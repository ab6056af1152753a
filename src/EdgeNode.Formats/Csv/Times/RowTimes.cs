using System.Text;
using EdgeNode.Codec;

namespace EdgeNode.Formats.Csv;

/// <summary>Gives each row its time in UTC.</summary>
internal sealed class RowTimes
{
    private readonly CsvOptions options;
    private readonly CountedTimes? counted;
    private readonly WrittenTimes? written;
    private readonly TimeZoneInfo? zone;
    private readonly long? fixedOffset;
    private readonly bool offsetsInCells;
    private readonly List<WallClock> clocks = [];
    private long start;
    private long previousClock;

    public RowTimes(CsvFile file, CsvTable table, CsvOptions options, Notices notices)
    {
        (this.options, Columns) = (options, TimeColumns.Find(table, options, notices));
        int column = Columns.First;
        zone = options.TimeZone is { } name ? TimeZones.Parse(name, problem => new FormatException($"--time-zone {problem}.")) : null;
        (Stamp first, long firstLine) = Stamps(file, table, table.Rows[^1].Line).FirstOrDefault();
        long? startNanos = options.Start is { } text ? TimeOption.Parse(text, "--start", zone) : null;

        if (Columns.All.Count == 1 && table.Kind(column) == CellKind.Number && (startNanos is not null || options.TimeUnit is not null || !IsCompactDate(table)))
        {
            counted = CountedTimes.For(table, column, options, startNanos, notices);
            Description = counted.Description;
        }
        else if (first.HasClock && !first.HasDate)
        {
            start = startNanos ?? throw new FormatException($"Line {firstLine}: the times in {table.Describe(column)} have no date. "
                + "Say from when they count, as in --start 2024-01-31 for times of that day.");
            Description = $"counted from {UnixNanos.Format(start)}";
        }
        else
        {
            DateOrder? order = options.DateOrder ?? (first.OrderIsOpen ? InferOrder(file, table, firstLine, notices) : null);
            written = startNanos is null ? new WrittenTimes(order)
                : throw new FormatException($"The times in {table.Describe(column)} have dates of their own. Leave out --start.");
            offsetsInCells = first.OffsetMinutes is not null;
            Description = !first.OrderIsOpen ? "dates" : order == DateOrder.Dmy ? "day first" : order == DateOrder.Mdy ? "month first" : "year first";
        }

        bool isLocal = written is not null ? !offsetsInCells : counted?.IsLocal == true;
        zone ??= isLocal ? ZoneInFile(table, notices) : null;
        fixedOffset = zone is null ? 0 : zone.GetAdjustmentRules().Length == 0 ? UnixNanos.From(zone.BaseUtcOffset) : null;
        Description += isLocal ? $", {zone?.Id ?? "UTC assumed"}" : offsetsInCells ? " with their zone" : "";
        bool startIsLocal = startNanos is not null && !TimeOption.HasZone(options.Start!);
        Origin = zone is null && (isLocal || startIsLocal) ? TimeOrigin.FileZoneAssumed : TimeOrigin.File;
        if (Origin == TimeOrigin.FileZoneAssumed)
        {
            notices.Add("The times have no zone. They are taken as UTC and marked so; --time-zone says where they were written.");
        }

        NewestFirst = IsNewestFirst(file, table);
    }

    public TimeColumns Columns { get; }

    public TimeOrigin Origin { get; }

    public string Description { get; }

    public bool NewestFirst { get; }

    /// <summary>Reads a row's time as it is written, which <see cref="ToUtc"/> then places.</summary>
    public bool TryRead(CsvRecords records, out long nanos)
    {
        ReadOnlySpan<byte> text = Columns.Text(records);
        if (written is not null)
        {
            return written.TryRead(text, out nanos);
        }

        if (counted is not null)
        {
            return counted.TryRead(text, out nanos);
        }

        bool read = StampParser.TryParse(text, out Stamp stamp) && !stamp.HasDate && stamp.OffsetMinutes is null;
        return (stamp.TryGetTimeOfDay(out nanos) || !(stamp.Am || stamp.Pm)) && read;
    }

    /// <summary>Reads a row's time well enough to compare it with another's.</summary>
    public bool TryReadForOrder(CsvRecords records, out long nanos)
    {
        bool read = TryRead(records, out nanos);
        nanos -= written?.OffsetNanos ?? 0;
        return read;
    }

    /// <param name="nanos">What <see cref="TryRead"/> just gave.</param>
    /// <param name="series">Whose row it is, from 0. Each entity of a long file passes through the repeated hour for itself.</param>
    /// <param name="line">The row's line.</param>
    public long ToUtc(long nanos, int series, long line)
    {
        if (written?.OffsetNanos is { } stated)
        {
            return nanos - stated;
        }

        if (written is null && counted?.IsLocal != true)
        {
            return counted is null ? AfterStart(nanos, line) : nanos;
        }

        if (fixedOffset is { } offset)
        {
            return offsetsInCells && zone is null
                ? throw new FormatException($"Line {line}: this time has no zone, though those above it have. Add one, or give --time-zone.")
                : nanos - offset;
        }

        while (clocks.Count <= series)
        {
            clocks.Add(new WallClock(zone!, NewestFirst, options.RepeatedHour));
        }

        return clocks[series].ToUtc(nanos, line);
    }

    public void Finish() => clocks.ForEach(clock => clock.Finish());

    /// <summary>A time of day that falls back by more than half a day has passed midnight.</summary>
    private long AfterStart(long clock, long line)
    {
        start += previousClock - clock > Stamp.NanosPerDay / 2 ? Stamp.NanosPerDay : 0;
        previousClock = clock;
        return start < long.MaxValue - clock - Stamp.NanosPerDay ? start + clock
            : throw new FormatException($"Line {line}: the time lies beyond the year {Stamp.LastYear}.");
    }

    private IEnumerable<(Stamp Stamp, long Line)> Stamps(CsvFile file, CsvTable table, long lastLine)
    {
        var records = new CsvRecords(file, table.Delimiter);
        while (records.Read() && records.Line <= lastLine)
        {
            if (records.Line >= table.FirstLine && StampParser.TryParse(Columns.Text(records), out Stamp stamp))
            {
                yield return (stamp, records.Line);
            }
        }
    }

    private DateOrder InferOrder(CsvFile file, CsvTable table, long firstLine, Notices notices)
    {
        var survey = new DateOrderSurvey();
        foreach ((Stamp stamp, _) in Stamps(file, table, long.MaxValue).TakeWhile(_ => !survey.IsSettled))
        {
            survey.Add(stamp);
        }

        if (!survey.IsSettled && DateOrderSurvey.InHeading(table.Headings[Columns.First].Text + table.Headings[Columns.First].Unit) is { } stated)
        {
            return stated;
        }

        (DateOrder order, string? doubt) = survey.Conclude() ?? throw new FormatException(
            $"Line {firstLine}: the date {Notices.Quote(table.Cells(Columns.First).First())} is ambiguous, and no other in the file shows "
            + "which number is the day. Give --date-order dmy or --date-order mdy (or ymd).");
        if (doubt is not null)
        {
            notices.Add($"The dates are read as {order.ToString().ToLowerInvariant()}, because {doubt}. --date-order gives another order.");
        }

        return order;
    }

    /// <summary>Whether the column holds <c>20240131</c> or <c>20240131093000</c> and not a Unix time.</summary>
    private bool IsCompactDate(CsvTable table) => table.Cells(Columns.First).All(cell => cell.All(char.IsAsciiDigit)
        && (cell.Length != 10 || table.Headings[Columns.First].Key.Contains("dat", StringComparison.Ordinal))
        && StampParser.TryParse(Encoding.ASCII.GetBytes(cell), out Stamp stamp) && stamp.First is >= 1950 and < 2100
        && stamp.TryGetDay(DateOrder.Ymd, out _) && stamp.TryGetTimeOfDay(out _));

    private TimeZoneInfo? ZoneInFile(CsvTable table, Notices notices)
    {
        IEnumerable<(string Text, long Line)> places = Columns.All.Select(column => table.Headings[column])
            .Select(heading => (heading.Text == heading.Name && heading.Unit.Length > 0 ? $"{heading.Text} ({heading.Unit})" : heading.Text, table.Header?.Line ?? 1))
            .Concat(table.Titles.Select(title => (Text: string.Join(':', title.Cells).TrimEnd(':'), title.Line))
                .Where(title => title.Text.Contains("zone", StringComparison.OrdinalIgnoreCase) || title.Text.Contains("times ", StringComparison.OrdinalIgnoreCase)));
        foreach ((string text, long line) in places)
        {
            if (TimeZones.InHeading(text, line) is { } found)
            {
                string summer = found.GetAdjustmentRules().Length > 0 ? "with its summer time" : "all year";
                if (found != TimeZoneInfo.Utc)
                {
                    notices.Add($"{Notices.Quote(text)} is taken as {found.Id}, {summer}. --time-zone gives another zone or a fixed offset.");
                }

                return found;
            }
        }

        return null;
    }

    private bool IsNewestFirst(CsvFile file, CsvTable table)
    {
        var records = new CsvRecords(file, table.Delimiter);
        int balance = 0;
        long? previous = null;
        while ((written is not null || counted is not null) && records.Read() && records.Line <= table.Rows[^1].Line)
        {
            if (records.Line >= table.FirstLine && TryReadForOrder(records, out long nanos))
            {
                (balance, previous) = (balance + nanos.CompareTo(previous ?? nanos), nanos);
            }
        }

        // One step back is a clock that was set, or the repeated hour.
        return balance < -1;
    }
}
