namespace EdgeNode.Formats.Csv;

/// <summary>Finds the columns that together give a row's time, in the order in which they read as one text.</summary>
internal sealed class TimeColumns(int[] columns, TimeText text)
{
    private static readonly string[] Months = ["month", "mo", "mon", "monat"], Days = ["day", "dd", "dy", "tag"];
    private static readonly string[] Minutes = ["minute", "min", "mi", "mn"], Seconds = ["second", "sec", "ss", "sekunde"];
    private static readonly string[] ClockNames = ["time", "uhrzeit", "zeit", "heure", "hora", "tijd", "hhmm", "hhmmss", "utctime", "timeutc", "localtime", "timeofday", "hourminute"];

    public IReadOnlyList<int> All => columns;

    public int First => columns[0];

    public static TimeColumns Find(CsvTable table, CsvOptions options, Notices notices)
    {
        int[] chosen = options.TimeColumn is not { } names ? Choose(table, options, notices)
            : table.Named(names, "--time-column") is var named && named is [int one] ? WithCompanions(table, one) : named;
        return new TimeColumns(chosen, new TimeText(table, chosen, notices));
    }

    public static bool NamesYear(Heading heading) => heading.Key is "year" or "yyyy" or "yy" or "yr" or "jahr";

    public ReadOnlySpan<byte> Text(CsvRecords records) => text.Of(records);

    private static int[] Choose(CsvTable table, CsvOptions options, Notices notices)
    {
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

        bool isDateAlone = chosen is [int day] ? IsDate(table, day) : NamesYear(table.Headings[chosen[0]]) && !chosen.Any(column => TimeText.NamesHour(table.Headings[column]) || table.Kind(column) == CellKind.Clock);
        if (isDateAlone && Named(table, ClockNames) is >= 0 and int clock && !chosen.Contains(clock) && table.Kind(clock) != CellKind.Empty)
        {
            throw new FormatException($"Line {table.Rows[0].Line}: {Notices.Quote(table.Cells(clock).First())} in {table.Describe(clock)} is not a time of day "
                + $"that is understood. Write it as 23:30, or give --time-column {string.Join(',', chosen.Select(column => column + 1))} to date every row at midnight.");
        }

        if (dated.Except(chosen).Any())
        {
            notices.Add($"Several columns hold times; {table.Describe(chosen[0])} is used. --time-column names another.");
        }

        return chosen;
    }

    private static int[] WithCompanions(CsvTable table, int column)
    {
        int[] Nearest(Func<int, bool> fits) => [.. table.Columns.Where(other => other != column && fits(other)).OrderBy(other => Math.Abs(other - column - 0.1)).Take(1)];
        bool IsClock(int other) => table.Kind(other) == CellKind.Clock;

        bool onlyMidnights = table.Kind(column) == CellKind.DateAndClock && table.Cells(column).All(cell => StampParser.Parse(cell) is { ClockNanos: 0, OffsetMinutes: null });
        int[] columns = IsClock(column) ? [.. Nearest(other => IsDate(table, other)), column]
            : IsDate(table, column) ? [column, .. Nearest(IsClock) is [int clock] ? [clock] : ClockParts(table, column)]
            : onlyMidnights ? [column, .. Nearest(IsClock)]
            : [column];
        return table.Kind(column) == CellKind.Number && !IsDate(table, column) ? columns :
        [
            .. columns,
            .. Nearest(other => IsMilliseconds(table, other, columns)),
            .. Nearest(other => table.Kind(other) == CellKind.Text && table.Cells(other).All(cell => cell.ToUpperInvariant() is "AM" or "PM")),
            .. HasOffset(table, column) ? [] : Nearest(other => table.Headings[other].Key is "timezone" or "tz" or "tzcd" or "utcoffset" or "zeitzone"),
        ];
    }

    /// <summary>Year, month, day and so on, each in a column of its own.</summary>
    private static int[]? Parts(CsvTable table)
    {
        int year = table.Columns.FirstOrDefault(column => NamesYear(table.Headings[column]), -1);
        int month = Named(table, Months, mmAfter: year);
        int day = Named(table, Days);
        int dayOfYear = table.Columns.FirstOrDefault(column => TimeText.NamesDayOfYear(table.Headings[column]), day);
        int[] date = month >= 0 ? [year, month, day] : [year, dayOfYear];
        if (date.Contains(-1))
        {
            return null;
        }

        int[] parts = [.. date, .. ClockParts(table, year) is [_, ..] numbers ? numbers : table.Columns.Where(column => table.Kind(column) == CellKind.Clock).Take(1)];
        return [.. parts, .. table.Columns.Where(column => IsMilliseconds(table, column, parts)).Take(1)];
    }

    /// <summary>A time of day in numbers: hour, minute and second in a column each, or <c>2330</c> in one.</summary>
    private static int[] ClockParts(CsvTable table, int date)
    {
        int hour = table.Columns.FirstOrDefault(column => TimeText.NamesHour(table.Headings[column]) && table.Cells(column).All(cell => IsBareClock(cell, 1)), -1);
        if (hour >= 0 && table.Kind(hour) != CellKind.Empty)
        {
            return [.. ((int[])[hour, Named(table, Minutes, mmAfter: hour), Named(table, Seconds)]).TakeWhile(column => column >= 0 && IsSexagesimal(table, column, hour))];
        }

        return [.. table.Columns.Where(column => column != date && ClockNames.Contains(table.Headings[column].Key)
            && table.Cells(column).Any(cell => cell.Length > 2 || table.Headings[column].Key == "hhmm") && table.Cells(column).All(cell => IsBareClock(cell, Math.Max(4, table.Cells(column).Max(other => other.Length))))).Take(1)];
    }

    // "Min" may also head a day's lowest value.
    private static bool IsSexagesimal(CsvTable table, int column, int hour) => column == hour || table.Cells(column).All(cell => NumberText.ToDouble(cell) is >= 0 and < 61)
        && Named(table, ["max"]) != column + 1;

    private static bool IsBareClock(string cell, int longest)
    {
        int digits = Math.Max(cell.Length, longest);
        string padded = cell.All(char.IsAsciiDigit) ? cell.PadLeft(digits + (digits % 2), '0') : cell;
        return StampParser.Parse("2000-01-01 " + padded) is { HasClock: true } stamp && (stamp.TryGetTimeOfDay(out _) || longest == 1);
    }

    /// <summary>A column called "ms" may be a reading. It is part of the time where it alone tells rows apart.</summary>
    private static bool IsMilliseconds(CsvTable table, int column, int[] others) => TimeText.NamesMilliseconds(table.Headings[column])
        && table.Cells(column).All(cell => cell.Length <= 3 && cell.All(char.IsAsciiDigit))
        && (table.Headings[column].Key != "ms" && column == others[^1] + 1 || Enumerable.Range(1, table.Rows.Count - 1).Any(
            row => others.All(other => table.Rows[row][other] == table.Rows[row - 1][other]) && table.Rows[row][column] != table.Rows[row - 1][column]))
        && table.Columns.Except(others).Count(other => table.Kind(other) == CellKind.Number) > 1;

    /// <summary>The first column with one of the names. "MM" is a month after the year, and a minute after the hour.</summary>
    private static int Named(CsvTable table, string[] names, int mmAfter = -2) =>
        table.Columns.FirstOrDefault(column => names.Contains(table.Headings[column].Key) || (column == mmAfter + 1 && table.Headings[column].Key == "mm"), -1);

    private static bool IsDate(CsvTable table, int column) => table.Kind(column) == CellKind.Date || (table.Kind(column) == CellKind.Number && table.Headings[column].NamesTime
        && table.Cells(column).All(cell => cell.Length == 8 && StampParser.Parse(cell) is { HasDate: true } date && date.TryGetDay(DateOrder.Ymd, out _)));

    private static bool IsCountedTime(CsvTable table, int column) => table.Headings[column].NamesTime && table.Kind(column) == CellKind.Number
        && (IsUnixTime(table, column) || !table.Columns.Any(other => table.Headings[other].NamesTime && IsUnixTime(table, other)));

    private static bool IsUnixTime(CsvTable table, int column) =>
        table.Kind(column) == CellKind.Number && CountedTimes.UnixUnit(NumberText.ToDouble(table.Cells(column).First())) is not null;

    private static int[] Unnamed(CsvTable table, CsvOptions options)
    {
        IEnumerable<int> candidates = table.Columns.Where(column => table.Kind(column) == CellKind.Clock)
            .Concat(table.Columns.Where(column => IsUnixTime(table, column) && CountedTimes.IsRecent(table.Cells(column).First())
                && (table.Rows.Count == 1 || table.Cells(column).Distinct().Skip(1).Any())))
            .Concat(table.Columns.Where(column => table.Headings[column].NamesTime))
            .Concat(options.Start is null ? [] : [0]);
        return candidates.Take(1).ToArray() is [int found] ? [found] : throw new FormatException(
            $"Line {table.Rows[0].Line}: found no column of times among {string.Join(", ", table.Rows[0].Cells.Take(8).Select(Notices.Quote))}. "
            + "Name it with --time-column, as in 2 or 2,3,4 if it is split, and add --start if it counts from zero.");
    }

    private static bool HasOffset(CsvTable table, int column) => StampParser.Parse(table.Cells(column).FirstOrDefault("")) is { OffsetMinutes: not null };
}
