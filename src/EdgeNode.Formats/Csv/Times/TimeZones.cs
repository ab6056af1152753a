using System.Text;
using System.Text.RegularExpressions;

namespace EdgeNode.Formats.Csv;

/// <summary>Time zones by the names people and loggers give them.</summary>
internal static partial class TimeZones
{
    private const string Examples = "such as Europe/Berlin, UTC or +01:00";

    // CST, IST and AST are left out: each stands for zones that lie hours apart.
    private static readonly (string Name, int Minutes)[] Abbreviations =
    [
        ("Z", 0), ("UTC", 0), ("GMT", 0), ("WET", 0), ("WEST", 60), ("BST", 60), ("CET", 60), ("MEZ", 60), ("CEST", 120), ("MESZ", 120),
        ("EET", 120), ("SAST", 120), ("EEST", 180), ("MSK", 180), ("SGT", 480), ("HKT", 480), ("AWST", 480), ("JST", 540), ("KST", 540),
        ("ACST", 570), ("AEST", 600), ("ACDT", 630), ("AEDT", 660), ("NZST", 720), ("NZDT", 780), ("EDT", -240), ("EST", -300), ("CDT", -300),
        ("MDT", -360), ("MST", -420), ("PDT", -420), ("PST", -480), ("AKDT", -480), ("AKST", -540), ("HST", -600),
    ];

    // Windows names a zone after its standard time and means its summer time too.
    private static readonly (string Name, string Id)[] Regions =
    [
        ("AUS Eastern", "Australia/Sydney"), ("AUS Central", "Australia/Darwin"), ("Cen. Australia", "Australia/Adelaide"),
        ("E. Australia", "Australia/Brisbane"), ("W. Australia", "Australia/Perth"), ("New Zealand", "Pacific/Auckland"),
        ("US Mountain", "America/Phoenix"), ("Canada Central", "America/Regina"), ("Central America", "America/Guatemala"),
        ("SA Pacific", "America/Bogota"), ("Pacific SA", "America/Santiago"), ("E. South America", "America/Sao_Paulo"),
        ("Argentina", "America/Argentina/Buenos_Aires"), ("Newfoundland", "America/St_Johns"), ("Atlantic", "America/Halifax"),
        ("Eastern", "America/New_York"), ("Central", "America/Chicago"), ("Mountain", "America/Denver"), ("Pacific", "America/Los_Angeles"),
        ("Alaskan", "America/Anchorage"), ("Alaska", "America/Anchorage"), ("Hawaiian", "Pacific/Honolulu"), ("Hawaii", "Pacific/Honolulu"),
        ("GMT", "Europe/London"), ("British", "Europe/London"), ("Greenwich", "Atlantic/Reykjavik"), ("W. Europe", "Europe/Berlin"),
        ("Central Europe", "Europe/Budapest"), ("Central European", "Europe/Warsaw"), ("Romance", "Europe/Paris"),
        ("E. Europe", "Europe/Chisinau"), ("Eastern European", "Europe/Athens"), ("FLE", "Europe/Helsinki"), ("GTB", "Europe/Bucharest"),
        ("Russian", "Europe/Moscow"), ("Turkey", "Europe/Istanbul"), ("Israel", "Asia/Jerusalem"), ("Egypt", "Africa/Cairo"),
        ("South Africa", "Africa/Johannesburg"), ("E. Africa", "Africa/Nairobi"), ("W. Central Africa", "Africa/Lagos"),
        ("Arab", "Asia/Riyadh"), ("Arabian", "Asia/Dubai"), ("Pakistan", "Asia/Karachi"), ("India", "Asia/Kolkata"),
        ("SE Asia", "Asia/Bangkok"), ("China", "Asia/Shanghai"), ("Singapore", "Asia/Singapore"), ("Taipei", "Asia/Taipei"),
        ("Tokyo", "Asia/Tokyo"), ("Japan", "Asia/Tokyo"), ("Korea", "Asia/Seoul"), ("Coordinated Universal", "UTC"),
    ];

    private static readonly (string Pair, string Id)[] Pairs =
    [
        ("CET/CEST", "Europe/Berlin"), ("MEZ/MESZ", "Europe/Berlin"), ("GMT/BST", "Europe/London"), ("EET/EEST", "Europe/Athens"),
        ("EST/EDT", "America/New_York"), ("CST/CDT", "America/Chicago"), ("MST/MDT", "America/Denver"), ("PST/PDT", "America/Los_Angeles"),
        ("EDT/EST", "America/New_York"), ("CDT/CST", "America/Chicago"), ("MDT/MST", "America/Denver"), ("PDT/PST", "America/Los_Angeles"),
        ("EST5EDT", "America/New_York"), ("CST6CDT", "America/Chicago"), ("MST7MDT", "America/Denver"), ("PST8PDT", "America/Los_Angeles"),
    ];

    // People write these both for one offset all year and for a region that leaves it in summer.
    private static readonly (string Name, string Id)[] WinterNames =
    [
        ("WET", "Europe/Lisbon"), ("CET", "Europe/Berlin"), ("MEZ", "Europe/Berlin"), ("EET", "Europe/Athens"), ("ACST", "Australia/Adelaide"),
        ("AEST", "Australia/Sydney"), ("NZST", "Pacific/Auckland"), ("EST", "America/New_York"), ("MST", "America/Denver"),
        ("PST", "America/Los_Angeles"), ("AKST", "America/Anchorage"),
    ];

    public static bool TryGetOffset(ReadOnlySpan<byte> abbreviation, out int minutes)
    {
        foreach ((string name, int offset) in Abbreviations)
        {
            if (Ascii.EqualsIgnoreCase(abbreviation, name))
            {
                minutes = offset;
                return true;
            }
        }

        minutes = 0;
        return false;
    }

    /// <summary>The zone that an option or a configuration key names.</summary>
    /// <param name="name">What the user wrote.</param>
    /// <param name="refuse">Makes the error from the rest of a sentence about the option or key.</param>
    public static TimeZoneInfo Parse(string name, Func<string, FormatException> refuse)
    {
        if (name.Equals("local", StringComparison.OrdinalIgnoreCase))
        {
            return TimeZoneInfo.Local;
        }

        if (!TryGetOffset(Encoding.UTF8.GetBytes(name), out int minutes))
        {
            return Find(name.StartsWith('+') || name.StartsWith('-') ? "UTC" + name : name, withAbbreviations: false) ?? Lookup(name)
                ?? throw refuse($"is not a zone that this machine knows: {Notices.Quote(name)}. Give one {Examples}");
        }

        return Array.Find(WinterNames, known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).Id is { } region
            ? throw refuse($"is ambiguous: for {name} with summer time give a region such as {region}, and without it {OffsetText(minutes)}")
            : Fixed(minutes)!;
    }

    /// <summary>The zone that a heading or title names, if any.</summary>
    /// <exception cref="FormatException">It names one that is ambiguous or unknown.</exception>
    public static TimeZoneInfo? InHeading(string heading, long line) =>
        Find(heading, withAbbreviations: true) ?? (ZoneLike().Match(heading) is { Success: true } name
            ? throw new FormatException($"Line {line}: the time zone {Notices.Quote(name.Value)} is ambiguous or not known here. Give --time-zone, {Examples}.")
            : null);

    private static TimeZoneInfo? Find(string text, bool withAbbreviations)
    {
        if (IanaName().Match(text) is { Success: true } iana)
        {
            return Lookup(iana.Value);
        }

        if (Offset().Match(text) is { Success: true } offset)
        {
            int at = 0;
            byte[] signed = Encoding.ASCII.GetBytes(offset.Groups["offset"].Value.Replace(" ", "").Replace('−', '-'));
            return StampParser.TryReadOffset(signed, ref at, out int minutes) ? Fixed(minutes) : null;
        }

        foreach (Match region in RegionName().Matches(text))
        {
            string name = region.Groups["name"].Value.Trim();
            if (Array.Find(Regions, known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).Id is { } id)
            {
                return Lookup(id);
            }

            if (region.Groups["season"].Success)
            {
                return null;
            }
        }

        return Array.Find(Pairs, known => text.Contains(known.Pair, StringComparison.Ordinal)).Id is { } paired ? Lookup(paired)
            : withAbbreviations ? FindAbbreviation(text)
            : null;
    }

    private static TimeZoneInfo? FindAbbreviation(string text)
    {
        foreach (Match word in Word().Matches(text))
        {
            // "est" may mean estimated and "west" a wing of the building, so all but UTC and GMT must be in capitals.
            string name = word.Value is "utc" or "Utc" or "gmt" ? word.Value.ToUpperInvariant() : word.Value;
            if (Array.Find(Abbreviations, known => known.Name == name) is { Name: not null } found)
            {
                return Fixed(found.Minutes);
            }
        }

        return null;
    }

    private static TimeZoneInfo? Lookup(string id) =>
        !id.Contains("..", StringComparison.Ordinal) && TimeZoneInfo.TryFindSystemTimeZoneById(id, out TimeZoneInfo? zone) ? zone : null;

    private static TimeZoneInfo? Fixed(int minutes)
    {
        string name = "UTC" + OffsetText(minutes);
        return minutes == 0 ? TimeZoneInfo.Utc
            : Math.Abs(minutes) <= 14 * 60 ? TimeZoneInfo.CreateCustomTimeZone(name, TimeSpan.FromMinutes(minutes), name, name)
            : null;
    }

    private static string OffsetText(int minutes) => $"{(minutes < 0 ? '-' : '+')}{Math.Abs(minutes) / 60:D2}:{Math.Abs(minutes) % 60:D2}";

    [GeneratedRegex(@"\b(Africa|America|Antarctica|Arctic|Asia|Atlantic|Australia|Europe|Indian|Pacific|Etc|US)(/[A-Za-z0-9_+-]+)+")]
    private static partial Regex IanaName();

    [GeneratedRegex(@"(UTC|GMT|utc|gmt) ?(?<offset>[-+−] ?[0-9]{1,4}(:[0-9]{2})?)|[(\[ ](?<offset>[-+−][0-9]{2}:?[0-9]{2})\b")]
    private static partial Regex Offset();

    [GeneratedRegex(@"(^|[(（\[,:=])(?<name>[A-Za-z. ]{3,30}?) (?<season>Standard |Daylight |Summer )?Time\b", RegexOptions.IgnoreCase)]
    private static partial Regex RegionName();

    [GeneratedRegex("[A-Z]{3,}(?![a-z])|[A-Z]?[a-z]+")]
    private static partial Regex Word();

    [GeneratedRegex(@"\b(CST|IST|AST|ADT|SST|GST|NST|NDT)\b|(\w+\.? ){1,3}(Standard|Daylight|Summer) Time(?<!(?i:local) Standard Time)|(UTC|GMT) ?[-+−] ?\d+"
        + @"|\b(Africa|America|Asia|Atlantic|Australia|Europe|Pacific)/\w+")]
    private static partial Regex ZoneLike();
}
