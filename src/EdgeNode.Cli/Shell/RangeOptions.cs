using System.CommandLine;
using System.Globalization;
using EdgeNode.Core;
using EdgeNode.Formats.Csv;

namespace EdgeNode.Cli.Shell;

/// <summary>The times that a command is asked for. Both ends count, and null leaves one open.</summary>
/// <param name="FromNanos">The earliest.</param>
/// <param name="ToNanos">The latest.</param>
/// <param name="Caution">What the user may not have meant.</param>
internal sealed record TimeRange(long? FromNanos, long? ToNanos, string? Caution);

/// <summary>The options with which a command selects readings by time.</summary>
internal static class RangeOptions
{
    private static readonly Option<string?> From = Text("--from", "TIME", "The earliest time, in ISO 8601: UTC unless it has a zone.");
    private static readonly Option<string?> To = Text("--to", "TIME", "The latest time, which is included. A date alone is its first moment: see --through.");
    private static readonly Option<string?> Through = Text("--through", "DATE", "The last day, to its end. It and --from are then in the device's time zone.");
    private static readonly Option<string?> Month = Text("--month", "YYYY-MM", "One whole month, in the device's time zone.");
    private static readonly Option<string?> Zone = Text("--time-zone", "ZONE", "The zone of days, and of times that name none: Europe/Berlin, +01:00 or local.");

    public static Verb WithRange(this Verb verb)
    {
        Array.ForEach([From, To, Through, Month, Zone], verb.Add);
        return verb;
    }

    public static TimeZoneInfo? GivenZone(Invocation invocation) =>
        invocation.Get(Zone) is { } name ? TimeZones.Parse(name, problem => new FormatException($"--time-zone {problem}.")) : null;

    /// <param name="invocation">The command.</param>
    /// <param name="deviceZone">Asked only if a day or a month needs it. <c>--from</c> and <c>--to</c> by themselves stay in UTC.</param>
    public static TimeRange Read(Invocation invocation, Func<TimeZoneInfo> deviceZone)
    {
        string? from = invocation.Get(From);
        string? to = invocation.Get(To);
        string? through = invocation.Get(Through);
        string? month = invocation.Get(Month);
        if ((month is not null && (from ?? to ?? through) is not null) || (to is not null && through is not null))
        {
            throw new UsageException("Give --month alone, or --from with one of --to and --through.");
        }

        TimeZoneInfo zone = GivenZone(invocation) ?? ((through ?? month) is null ? TimeZoneInfo.Utc : deviceZone());
        if (month is not null)
        {
            DateTime first = Day("--month", month, "yyyy-MM", "2026-11");
            return new TimeRange(IsoTime.FromClock(first, zone), IsoTime.FromClock(first.AddMonths(1), zone) - 1, null);
        }

        long? end = through is null ? Time("--to", to, zone) : IsoTime.FromClock(Day("--through", through, "yyyy-MM-dd", "2026-03-07").AddDays(1), zone) - 1;
        string? caution = to is not null && IsoTime.IsDate(to) ? $"--to {to} ends at the first moment of that day, so the day itself is left out. --through {to} includes it." : null;
        var range = new TimeRange(Time("--from", from, zone), end, caution);
        return range.FromNanos > range.ToNanos ? throw new UsageException($"--from is later than {(through is null ? "--to" : "--through")}.") : range;
    }

    private static Option<string?> Text(string name, string helpName, string description) => new(name) { HelpName = helpName, Description = description };

    private static long? Time(string option, string? text, TimeZoneInfo zone) =>
        text is null ? null : IsoTime.TryParse(text, zone, out long nanos) ? nanos : throw new UsageException($"{option} cannot be '{text}'. Write a time like {IsoTime.Examples}.");

    private static DateTime Day(string option, string text, string format, string example) =>
        DateTime.TryParseExact(text.Trim(), format, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime day) && day.Year is > 1700 and < 2262
            ? day
            : throw new UsageException($"{option} cannot be '{text}'. Write it like {example}.");
}
