using System.Globalization;
using EdgeNode.Codec;

namespace EdgeNode.Formats.Payloads;

/// <summary>Times as senders write them: ISO 8601, or a count since 1970.</summary>
internal static class SenderTime
{
    /// <summary>The start of 2000. A sender that claims an earlier time has not set its clock.</summary>
    public const long EarliestNanos = 946_684_800 * UnixNanos.PerSecond;

    /// <summary>A board without a clock wakes at the time at which it was last on.</summary>
    private const int MostDaysAheadOfUnsyncedClock = 5 * 365;

    private const int NanoDigits = 9;

    /// <summary>Whether a clock that is set could have given this time.</summary>
    public static bool IsPlausible(ReadingTime time, ReadingTime arrival)
    {
        if (time.Origin is not (TimeOrigin.Sender or TimeOrigin.SenderZoneAssumed))
        {
            return true;
        }

        // Clocks start from the first of January of some year: 1970, 2000, 2010 or that of their making.
        DateTimeOffset claimed = UnixNanos.ToTime(time.Nanos);
        double daysAhead = ((double)time.Nanos - arrival.Nanos) / Csv.Stamp.NanosPerDay;
        bool isFactoryDate = claimed.Year <= 2000 || (claimed.AddHours(14).DayOfYear <= 2 && daysAhead < -400);
        double mostDaysAhead = arrival.Origin == TimeOrigin.SyncedClock ? 1 : arrival.Nanos > EarliestNanos ? MostDaysAheadOfUnsyncedClock : double.MaxValue;
        return !isFactoryDate && daysAhead < mostDaysAhead;
    }

    /// <summary>A count of seconds, milliseconds, microseconds or nanoseconds: from 1971 to 2262 their sizes do not overlap.</summary>
    public static bool TryFromCount(Value count, out ReadingTime time)
    {
        long nanos = 0;
        bool found = false;
        for (int digits = NanoDigits; digits >= 0 && !found && count.Kind == ValueKind.Number; digits -= 3)
        {
            found = TryScale(count, digits, out nanos);
        }

        time = new ReadingTime(nanos, TimeOrigin.Sender);
        return found && nanos >= 0;
    }

    public static bool TrySecondsToNanos(Value seconds, out long nanos) => TryScale(seconds, NanoDigits, out nanos);

    /// <summary>A time without a zone is taken in <paramref name="zone"/>, or else in UTC and marked so.</summary>
    public static bool TryParse(string text, TimeZoneInfo? zone, long arrivalNanos, out ReadingTime time)
    {
        const int WholeLength = 19;
        if (text is ['2', '0', _, _, _, _, _, _, _, _, _, _, _, _] && text.All(char.IsAsciiDigit))
        {
            // As a count it would be of a day in 1970 or after 2600.
            text = $"{text[..4]}-{text[4..6]}-{text[6..8]}T{text[8..10]}:{text[10..12]}:{text[12..]}";
        }

        if (Value.TryParseNumber(text, out Value count))
        {
            return TryFromCount(count, out time);
        }

        time = default;
        if (text.Length < WholeLength
            || !DateTime.TryParseExact(text.AsSpan(0, WholeLength), ["yyyy-MM-dd'T'HH:mm:ss", "yyyy-MM-dd HH:mm:ss"], CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime wall)
            || wall.Year is < 1700 or > 2261)
        {
            return false;
        }

        ReadOnlySpan<char> rest = text.AsSpan(WholeLength);
        long nanos = UnixNanos.From(wall - DateTime.UnixEpoch);
        if (rest is ['.' or ',', >= '0' and <= '9', ..])
        {
            rest = rest[1..];
            for (long step = UnixNanos.PerSecond / 10; rest is [>= '0' and <= '9', ..]; step /= 10, rest = rest[1..])
            {
                nanos += (rest[0] - '0') * step;
            }
        }

        if (TryParseOffset(rest.TrimStart(), out TimeSpan offset))
        {
            time = new ReadingTime(nanos - UnixNanos.From(offset), TimeOrigin.Sender);
            return true;
        }

        if (zone is null)
        {
            time = new ReadingTime(nanos, TimeOrigin.SenderZoneAssumed);
        }
        else
        {
            // In the hour that autumn repeats, the arrival tells which of the two was meant.
            TimeSpan[] offsets = zone.IsAmbiguousTime(wall) ? zone.GetAmbiguousTimeOffsets(wall) : [zone.GetUtcOffset(wall)];
            time = new ReadingTime(offsets.Select(each => nanos - UnixNanos.From(each)).MinBy(each => Int128.Abs((Int128)each - arrivalNanos)), TimeOrigin.Sender);
        }

        return rest.IsEmpty;
    }

    /// <summary>Reads <c>Z</c>, <c>UTC</c>, <c>+02</c>, <c>+0200</c> or <c>+02:00</c>.</summary>
    private static bool TryParseOffset(ReadOnlySpan<char> text, out TimeSpan offset)
    {
        offset = default;
        if (text is not ['+' or '-', ..] || !TimeSpan.TryParseExact(text[1..], [@"hh\:mm", "hhmm", "hh"], CultureInfo.InvariantCulture, out offset))
        {
            return text is "Z" or "z" or "UTC";
        }

        offset = text[0] == '-' ? -offset : offset;
        return Math.Abs(offset.TotalHours) <= 14;
    }

    private static bool TryScale(Value number, int digits, out long scaled)
    {
        number = number.Round(digits);
        Int128 result = number.Mantissa;
        for (int i = number.Scale; i < digits && Int128.Abs(result) <= long.MaxValue; i++)
        {
            result *= 10;
        }

        scaled = (long)result;
        return scaled == result && !number.IsWide;
    }
}
