using EdgeNode.Codec;

namespace EdgeNode.Rules;

/// <summary>Days and hours by the clocks of a time zone. A day has 23 or 25 hours where the clocks change.</summary>
public static class Calendar
{
    private const long QuarterHourSeconds = 900;

    /// <summary>The day or hour in which a time lies. Its end is the first moment of the next.</summary>
    public static Stretch PeriodAt(long timeNanos, Period period, TimeZoneInfo zone)
    {
        ArgumentNullException.ThrowIfNull(zone);

        // Clocks change, and days begin, only on quarter hours of UTC.
        long start = FloorDivide(FloorDivide(timeNanos, UnixNanos.PerSecond), QuarterHourSeconds) * QuarterHourSeconds;
        long end = start + QuarterHourSeconds;
        (long, long) name = NameAt(start, period, zone);
        while (NameAt(start - QuarterHourSeconds, period, zone) == name)
        {
            start -= QuarterHourSeconds;
        }

        while (NameAt(end, period, zone) == name)
        {
            end += QuarterHourSeconds;
        }

        return new Stretch(long.CreateSaturating((Int128)start * UnixNanos.PerSecond), long.CreateSaturating((Int128)end * UnixNanos.PerSecond));
    }

    /// <summary>What tells a period from its neighbours. The hour that is repeated in autumn is two periods.</summary>
    private static (long Number, long Offset) NameAt(long seconds, Period period, TimeZoneInfo zone)
    {
        long offset = (long)zone.GetUtcOffset(DateTimeOffset.FromUnixTimeSeconds(seconds)).TotalSeconds;
        return period == Period.Day ? (FloorDivide(seconds + offset, 86_400), 0) : (FloorDivide(seconds + offset, 3_600), offset);
    }

    private static long FloorDivide(long number, long divisor) => (number / divisor) - (number % divisor < 0 ? 1 : 0);
}
