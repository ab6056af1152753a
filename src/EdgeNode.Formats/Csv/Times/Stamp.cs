using EdgeNode.Codec;

namespace EdgeNode.Formats.Csv;

/// <summary>A date, a time of day or both, as written: the order of day and month may still be open.</summary>
internal struct Stamp
{
    public const long NanosPerDay = 86_400 * UnixNanos.PerSecond;
    public const int FirstYear = 1678;
    public const int LastYear = 2261;

    /// <summary>The date's three numbers in the order written, or year, month and day where <see cref="OrderIsOpen"/> is false.</summary>
    public int First, Second, Third;
    public bool HasDate;
    public bool OrderIsOpen;
    public bool ShortYear;
    public byte Separator;

    public bool HasClock;

    /// <summary>Where the time of day stands in the text.</summary>
    public int ClockStart, ClockEnd;
    public long ClockNanos;
    public bool Am, Pm;
    public int? OffsetMinutes;

    /// <summary>Whether the text goes on with the end of a period that begins here.</summary>
    public bool IsPeriod;

    /// <summary>The year from 1970 to 2069 that two digits stand for.</summary>
    public static int FullYear(int shortYear) => shortYear + (shortYear < 70 ? 2000 : 1900);

    /// <summary>The days since 1970, if the date exists when read in that order.</summary>
    public readonly bool TryGetDay(DateOrder order, out int days)
    {
        (int year, int month, int day) = !OrderIsOpen || order == DateOrder.Ymd ? (First, Second, Third)
            : order == DateOrder.Dmy ? (Third, Second, First)
            : (Third, First, Second);
        year = ShortYear ? FullYear(year) : year;
        bool exists = year is >= FirstYear and <= LastYear && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month);
        days = exists ? new DateOnly(year, month, day).DayNumber - new DateOnly(1970, 1, 1).DayNumber : 0;
        return exists;
    }

    /// <summary>The time since midnight. 24:00 is the end of the day.</summary>
    public readonly bool TryGetTimeOfDay(out long nanos)
    {
        const long Noon = NanosPerDay / 2;
        const long One = NanosPerDay / 24;
        nanos = Am && ClockNanos >= Noon ? ClockNanos - Noon : Pm && ClockNanos < Noon ? ClockNanos + Noon : ClockNanos;
        return Am ? ClockNanos < Noon + One : Pm ? ClockNanos < NanosPerDay : ClockNanos <= NanosPerDay;
    }
}
