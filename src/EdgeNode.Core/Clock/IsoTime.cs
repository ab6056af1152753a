using System.Globalization;
using EdgeNode.Codec;

namespace EdgeNode.Core;

/// <summary>Reads a time that a user gives to select readings: ISO 8601 down to nanoseconds, in UTC unless it has a zone.</summary>
internal static class IsoTime
{
    public const string Examples = "2026-03-01, 2026-03-01T14:30 or 2026-03-01T14:30:00+01:00";

    private const int FractionDigits = 9;

    private static readonly string[] Formats = ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd'T'HH:mm:ssK"];

    public static bool TryParse(string text, out long nanos) => TryParse(text, TimeZoneInfo.Utc, out nanos);

    /// <summary>Whether a text is a day and no time of it.</summary>
    public static bool IsDate(string text) => DateOnly.TryParseExact(text.Trim(), Formats[0], out _);

    /// <summary>A time on the clocks of a zone. In the hour that is repeated it is the first pass, and in one that is skipped, that hour's end.</summary>
    public static long FromClock(DateTime clock, TimeZoneInfo zone)
    {
        clock = DateTime.SpecifyKind(clock, DateTimeKind.Unspecified);
        while (zone.IsInvalidTime(clock))
        {
            clock = clock.AddTicks(TimeSpan.TicksPerMinute - (clock.Ticks % TimeSpan.TicksPerMinute));
        }

        TimeSpan offset = zone.IsAmbiguousTime(clock) ? zone.GetAmbiguousTimeOffsets(clock).Max() : zone.GetUtcOffset(clock);
        return long.CreateSaturating((Int128)(clock.Ticks - offset.Ticks - DateTime.UnixEpoch.Ticks) * 100);
    }

    /// <summary>Reads a time that is in <paramref name="zone"/> unless it names its own.</summary>
    public static bool TryParse(string text, TimeZoneInfo zone, out long nanos)
    {
        nanos = 0;
        long fractionNanos = 0;
        text = text.Trim().Replace(' ', 'T').ToUpperInvariant();
        if (text.IndexOf('.', StringComparison.Ordinal) is >= 0 and int dot)
        {
            string digits = new([.. text.Skip(dot + 1).TakeWhile(char.IsAsciiDigit)]);
            if (dot != "yyyy-MM-ddTHH:mm:ss".Length || digits.Length is 0 or > FractionDigits)
            {
                return false;
            }

            fractionNanos = long.Parse(digits.PadRight(FractionDigits, '0'), CultureInfo.InvariantCulture);
            text = text.Remove(dot, digits.Length + 1);
        }

        if (!DateTimeOffset.TryParseExact(text, Formats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out DateTimeOffset time))
        {
            return false;
        }

        // A bound beyond the times that can be stored selects the same readings as the nearest one that can.
        bool namesZone = text.AsSpan("yyyy-MM-dd".Length).ContainsAny("Z+-");
        Int128 wholeNanos = namesZone ? (Int128)time.ToUnixTimeSeconds() * UnixNanos.PerSecond : FromClock(time.DateTime, zone);
        bool isSkipped = !namesZone && zone.IsInvalidTime(time.DateTime);
        nanos = long.CreateSaturating(wholeNanos + (isSkipped ? 0 : fractionNanos));
        return true;
    }
}
