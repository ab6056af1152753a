using System.Buffers.Text;
using System.Text;

namespace EdgeNode.Formats.Csv;

/// <summary>Joins the cells of a time that is split over columns into one text, as <see cref="StampParser"/> reads it.</summary>
internal sealed class TimeText
{
    private readonly int[] columns;
    private readonly Part[] parts;
    private readonly byte[] joined;
    private readonly bool cutsPeriods;
    private bool hasClockBeside;

    public TimeText(CsvTable table, int[] columns, Notices notices)
    {
        this.columns = columns;
        joined = new byte[columns.Length * (CsvLimits.MaxCellBytes + 16)];
        parts = new Part[columns.Length];
        for (int i = 0; i < parts.Length && parts.Length > 1; i++)
        {
            parts[i] = TellPart(table, i);
        }

        cutsPeriods = columns.Any(column => HasPeriodsLikeOffsets(table, column));
        if (cutsPeriods || columns.Any(column => table.Cells(column).Take(1).Any(cell => StampParser.Parse(cell) is { IsPeriod: true })))
        {
            notices.Add("The times are periods. Each reading is dated at the start of its period.");
        }
    }

    private enum Part
    {
        /// <summary>A date, a time of day, a zone, or a number of the date.</summary>
        AsWritten,
        ShortYear,
        DayOfYear,
        Hour,
        MinuteOrSecond,
        Hhmm,
        Hhmmss,
        Milliseconds,
    }

    public static bool NamesMilliseconds(Heading heading) => heading.Key is "ms" or "msec" or "msecs" or "millis" or "millisecond" or "milliseconds" or "millisec" or "millitm";

    public static bool NamesDayOfYear(Heading heading) => heading.Key is "doy" or "dayofyear" or "jday" or "julianday" or "julian" or "yday" or "jd";

    public static bool NamesHour(Heading heading) => heading.Key is "hour" or "hh" or "hr" or "stunde";

    /// <summary>The row's time, or nothing if a part of it is missing.</summary>
    public ReadOnlySpan<byte> Of(CsvRecords records)
    {
        if (columns.Length == 1 && !cutsPeriods)
        {
            return CellText.Trim(records[columns[0]]);
        }

        int length = 0;
        for (int i = 0; i < columns.Length; i++)
        {
            ReadOnlySpan<byte> cell = CellText.Trim(records[columns[i]]);

            // Half a time must not pass as midnight.
            if ((cell.IsEmpty && (i < 2 || parts[i] != Part.AsWritten)) || !TryAppend(parts[i], Shorten(cell, i), ref length))
            {
                return default;
            }
        }

        return joined.AsSpan(0, length).Trim((byte)' ');
    }

    private ReadOnlySpan<byte> Shorten(ReadOnlySpan<byte> cell, int place)
    {
        int colon = cell.IndexOf((byte)':');
        if (cutsPeriods && colon >= 0 && cell.LastIndexOf((byte)'-') > colon)
        {
            return cell[..cell.LastIndexOf((byte)'-')];
        }

        // A spreadsheet saves a date beside a time of day with a midnight of its own.
        bool isSpareMidnight = place == 0 && colon > 2 && parts is [_, not Part.Milliseconds, ..] && !cell[colon..].ContainsAnyInRange((byte)'1', (byte)'9') && hasClockBeside;
        return isSpareMidnight ? cell[..(colon - 2)].TrimEnd(" T"u8) : cell;
    }

    private bool TryAppend(Part part, ReadOnlySpan<byte> cell, ref int length)
    {
        if (part is Part.AsWritten or Part.Hour or Part.MinuteOrSecond)
        {
            joined[length++] = part == Part.MinuteOrSecond ? (byte)':' : (byte)' ';
            cell.CopyTo(joined.AsSpan(length));
            length += cell.Length;
            return true;
        }

        if (!Utf8Parser.TryParse(cell, out int number, out int read) || read < cell.Length || number < 0)
        {
            return false;
        }

        Span<byte> before = joined.AsSpan(0, length);
        if (part == Part.Milliseconds)
        {
            // They follow the seconds, and come before any PM or zone.
            bool fits = StampParser.TryParse(before, out Stamp stamp) && number < 1000 && before[stamp.ClockStart..stamp.ClockEnd].Count((byte)':') == 2;
            before[stamp.ClockEnd..].CopyTo(joined.AsSpan(stamp.ClockEnd + 4));
            length += Encoding.ASCII.GetBytes($".{number % 1000:D3}", joined.AsSpan(stamp.ClockEnd));
            return fits;
        }

        string? text = part switch
        {
            Part.ShortYear => $" {(number > 99 ? number : Stamp.FullYear(number))}",
            Part.Hhmm => $" {number / 100}:{number % 100:D2}",
            Part.Hhmmss => $" {number / 10_000}:{number / 100 % 100:D2}:{number % 100:D2}",
            _ => int.TryParse(before, out int year) && year is >= Stamp.FirstYear and <= Stamp.LastYear && number is >= 1 and <= 366
                && new DateOnly(year, 1, 1).AddDays(number - 1) is var day && day.Year == year ? $" {day.Month} {day.Day}" : null,
        };
        length += Encoding.ASCII.GetBytes(text, joined.AsSpan(length));
        return text is not null;
    }

    private Part TellPart(CsvTable table, int place)
    {
        int column = columns[place];
        Heading heading = table.Headings[column];
        double Most(int at) => at < columns.Length ? table.Cells(columns[at]).Select(NumberText.ToDouble).DefaultIfEmpty().Max() : 0;
        bool isNumber = table.Kind(column) == CellKind.Number;
        bool dateIsSplit = table.Kind(columns[0]) == CellKind.Number && Most(0) < 10_000;
        int dateParts = !dateIsSplit ? 1 : parts[1] == Part.DayOfYear ? 2 : 3;
        hasClockBeside |= place == 1 && (isNumber || table.Kind(column) == CellKind.Clock);
        if (!isNumber || place == 0)
        {
            return dateIsSplit && place == 0 && Most(0) < 100 && TimeColumns.NamesYear(heading) ? Part.ShortYear : Part.AsWritten;
        }

        if (place == 1 && dateIsSplit && (Most(0) > 1000 || parts[0] == Part.ShortYear))
        {
            bool hasNoMonth = columns.Length == 2 || Most(1) > 12 || Most(2) > 31 || table.Cells(columns[2]).Contains("0") || table.Kind(columns[2]) == CellKind.Clock;
            return NamesDayOfYear(heading) || heading.Key == "day" || hasNoMonth ? Part.DayOfYear : Part.AsWritten;
        }

        if (place < dateParts)
        {
            return Part.AsWritten;
        }

        if (NamesMilliseconds(heading) || (place > dateParts && parts[place - 1] is not (Part.Hour or Part.MinuteOrSecond)) || place == dateParts + 3
            || table.Kind(columns[place - 1]) == CellKind.DateAndClock && table.Cells(columns[0]).Any(cell => StampParser.Parse(cell)?.ClockNanos > 0))
        {
            return table.Cells(column).All(cell => cell.All(char.IsAsciiDigit)) ? Part.Milliseconds : Part.AsWritten;
        }

        int digits = table.Cells(column).Max(cell => cell.All(char.IsAsciiDigit) ? cell.Length : int.MaxValue);
        return place > dateParts ? Part.MinuteOrSecond
            : digits > 6 ? Part.AsWritten
            : digits > 4 ? Part.Hhmmss
            : digits > 2 || Most(place) > 24 || heading.Key == "hhmm" ? Part.Hhmm
            : Part.Hour;
    }

    /// <summary>Whether <c>01:00-01:30</c> is a period: what reads as an offset from UTC then moves along with the time.</summary>
    private static bool HasPeriodsLikeOffsets(CsvTable table, int column)
    {
        const long Minute = Stamp.NanosPerDay / 1440;
        HashSet<long> lengths = [], starts = [];
        foreach (string cell in table.Cells(column))
        {
            if (StampParser.Parse(cell) is not { } stamp || (stamp.OffsetMinutes is null && !stamp.IsPeriod) || cell is not [.., '-', _, _, ':', _, _])
            {
                return false;
            }

            if (stamp.OffsetMinutes is { } offset)
            {
                lengths.Add((1440 - offset - (stamp.ClockNanos / Minute)) % 1440);
                starts.Add(stamp.ClockNanos);
            }
        }

        return lengths.Count == 1 && starts.Count > 1;
    }
}
