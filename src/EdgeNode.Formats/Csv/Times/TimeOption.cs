using System.Text;
using EdgeNode.Codec;

namespace EdgeNode.Formats.Csv;

/// <summary>A time on the command line: a date with the year first or a month's name, or a Unix time.</summary>
internal static class TimeOption
{
    /// <param name="text">The option's value.</param>
    /// <param name="option">The option's name, for the error.</param>
    /// <param name="zone">The zone of a time that states none. UTC if null.</param>
    public static long Parse(string text, string option, TimeZoneInfo? zone = null)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text.Trim());
        if (IsUnixTime(text) && new CountedTimes(CountedTimes.UnixUnit(NumberText.ToDouble(text)) ?? CountUnit.S, 0, false).TryRead(bytes, out long unix))
        {
            return unix;
        }

        var times = new WrittenTimes(order: null);
        return !times.TryRead(bytes, out long local)
            ? throw new FormatException($"{option}: {Notices.Quote(text)} is not a time. Write it as 2024-01-31, 2024-01-31T09:00:00Z or 2024-01-31T10:00+01:00.")
            : times.OffsetNanos is { } stated ? local - stated
            : local - UnixNanos.From(zone?.GetUtcOffset(UnixNanos.ToTime(local).DateTime) ?? TimeSpan.Zero);
    }

    public static bool HasZone(string text) => IsUnixTime(text) || StampParser.Parse(text) is { OffsetMinutes: not null };

    private static bool IsUnixTime(string text) => text == "0" || CountedTimes.UnixUnit(NumberText.ToDouble(text)) is not null;
}
