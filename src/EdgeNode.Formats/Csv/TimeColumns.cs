namespace EdgeNode.Formats.Csv;

/// <summary>The columns that together give a row's time, in the order in which they read as one text.</summary>
internal sealed class TimeColumns(int[] columns)
{
    private static readonly string[][] PartNames =
    [
        ["year", "yyyy", "yr", "jahr"], ["month", "mo", "mon", "monat"], ["day", "dd", "dy", "tag"], ["hour", "hh", "hr", "stunde"],
        ["minute", "min", "mi"], ["second", "sec", "ss", "sekunde"],
    ];

    private readonly byte[] joined = new byte[columns.Length * (CsvLimits.MaxCellBytes + 1)];

    public IReadOnlyList<int> All => columns;

    public int First => columns[0];

    public static TimeColumns Find(CsvTable table, CsvOptions options, Notices notices)
    {
        if (options.TimeColumn is { } names)
        {
            int[] named = table.Named(names, "--time-column");
            return new TimeColumns(named is [int one] ? WithCompanions(table, one) : named);
        }

        int[] dated = [.. table.Columns.Where(column => table.Kind(column) is CellKind.DateAndClock or CellKind.Date)
            .OrderByDescending(column => table.Cells(column).Count() * 2 > table.Rows.Count)
            .ThenByDescending(column => table.Kind(column) == CellKind.Date || table.Cells(column).Distinct().Skip(1).Any() || table.Headings[column].Key == "time")
            .ThenByDescending(column => HasOffset(table, column) || table.Headings[column].Words.Contains("utc"))
            .ThenByDescending(column => table.Kind(column) == CellKind.DateAndClock)];
        int[] counted = [.. table.Columns.Where(column => IsCountedTime(table, column))];
        int[] chosen = dated.Length > 0 ? WithCompanions(table, dated[0])
            : Parts(table) ?? (counted.Length > 0 ? WithCompanions(table, counted[0]) : Unnamed(table, options));

        // A date alone says less than a Unix time beside it.
        if (chosen is [int date] && table.Kind(date) == CellKind.Date && Array.FindIndex(counted, column => IsUnixTime(table, column)) is >= 0 and int unix)
        {
            chosen = [counted[unix]];
        }

        if (dated.Except(chosen).Any())
        {
            notices.Add($"Several columns hold times; {table.Describe(chosen[0])} is used. --time-column names another.");
        }

        return new TimeColumns(chosen);
    }

    public ReadOnlySpan<byte> Text(CsvRecords records)
    {
        if (columns.Length == 1)
        {
            return CellText.Trim(records[columns[0]]);
        }

        int length = 0;
        bool inParts = columns.Length >= 3 && !CellText.Trim(records[columns[0]]).ContainsAnyExceptInRange((byte)'0', (byte)'9')
            && records[columns[0]].Length < 8;
        for (int i = 0; i < columns.Length; i++)
        {
            ReadOnlySpan<byte> cell = CellText.Trim(records[columns[i]]);
            if (cell.IsEmpty && i < 2)
            {
                // Half a time must not pass as midnight.
                return default;
            }

            // A spreadsheet saves a date beside a time of day with a midnight of its own.
            int midnight = i == 0 ? cell.IndexOf((byte)':') : -1;
            cell = midnight > 2 && !cell[midnight..].ContainsAnyInRange((byte)'1', (byte)'9') ? cell[..(midnight - 2)].TrimEnd(" T"u8) : cell;
            cell.CopyTo(joined.AsSpan(length));
            length += cell.Length;
            joined[length++] = inParts && i >= 3 ? (byte)':' : (byte)' ';
        }

        return joined.AsSpan(0, length - 1);
    }

    private static int[] WithCompanions(CsvTable table, int column)
    {
        int[] Nearest(Func<int, bool> fits) => [.. table.Columns.Where(other => other != column && fits(other)).OrderBy(other => Math.Abs(other - column - 0.1)).Take(1)];
        bool IsDate(int other) => table.Kind(other) == CellKind.Date || (table.Kind(other) == CellKind.Number && table.Headings[other].NamesTime
            && table.Cells(other).All(cell => cell.Length == 8 && Parse(cell) is { HasDate: true } date && date.TryGetDay(DateOrder.Ymd, out _)));
        bool IsClock(int other) => table.Kind(other) == CellKind.Clock;
        bool IsBareClock(int other) => table.Headings[other].Key is "hour" or "time" or "uhrzeit" or "zeit" or "hhmm" or "hhmmss" && table.Kind(other) != CellKind.Empty
            && table.Cells(other).All(cell => (cell.Length is 4 or 6 or 5 or 8 || table.Headings[other].Key == "hour") && Parse("2000-01-01 " + cell) is { HasClock: true });

        bool onlyMidnights = table.Kind(column) == CellKind.DateAndClock && table.Cells(column).All(cell => Parse(cell) is { ClockNanos: 0, OffsetMinutes: null });
        int[] columns = IsClock(column) ? [.. Nearest(IsDate), column]
            : IsDate(column) ? [column, .. Nearest(IsClock) is [int clock] ? [clock] : Nearest(IsBareClock)]
            : onlyMidnights ? [column, .. Nearest(IsClock)]
            : [column];
        return table.Kind(column) == CellKind.Number && !IsDate(column) ? columns :
        [
            .. columns,
            .. Nearest(other => table.Kind(other) == CellKind.Text && table.Cells(other).All(cell => cell.ToUpperInvariant() is "AM" or "PM")),
            .. HasOffset(table, column) ? [] : Nearest(other => table.Headings[other].Key is "timezone" or "tz" or "utcoffset" or "zeitzone"),
        ];
    }

    /// <summary>Year, month, day and so on, each in a column of its own.</summary>
    private static int[]? Parts(CsvTable table)
    {
        int[] parts = [.. PartNames.Select(names => table.Columns.FirstOrDefault(column => names.Contains(table.Headings[column].Key), -1)).TakeWhile(column => column >= 0)];
        return parts.Length < 3 ? null : parts.Length == 3 ? [.. parts, .. table.Columns.Where(column => table.Kind(column) == CellKind.Clock).Take(1)] : parts;
    }

    private static bool IsCountedTime(CsvTable table, int column) => table.Headings[column].NamesTime && table.Kind(column) == CellKind.Number
        && (IsUnixTime(table, column) || !table.Columns.Any(other => table.Headings[other].NamesTime && IsUnixTime(table, other)));

    private static bool IsUnixTime(CsvTable table, int column) =>
        table.Kind(column) == CellKind.Number && CountedTimes.UnixUnit(CountedTimes.Size(table.Cells(column).First())) is not null;

    private static int[] Unnamed(CsvTable table, CsvOptions options)
    {
        IEnumerable<int> candidates = table.Columns.Where(column => table.Kind(column) == CellKind.Clock)
            .Concat(table.Columns.Where(column => IsUnixTime(table, column) && CountedTimes.IsRecent(table.Cells(column).First())
                && (table.Rows.Count == 1 || table.Cells(column).Distinct().Skip(1).Any())))
            .Concat(table.Columns.Where(column => table.Headings[column].NamesTime))
            .Concat(options.Start is null ? [] : [0]);
        return candidates.Take(1).ToArray() is [int found] ? [found] : throw new FormatException(
            $"Line {table.Rows[0].Line}: found no column of times among {string.Join(", ", table.Rows[0].Cells.Take(8).Select(Notices.Quote))}. "
            + "Name it with --time-column, and add --start if it counts from zero.");
    }

    private static bool HasOffset(CsvTable table, int column) => Parse(table.Cells(column).FirstOrDefault("")) is { OffsetMinutes: not null };

    private static Stamp? Parse(string cell) => StampParser.TryParse(System.Text.Encoding.UTF8.GetBytes(cell), out Stamp stamp) ? stamp : null;
}
