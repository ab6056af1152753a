using System.Text.RegularExpressions;

namespace EdgeNode.Formats.Csv;

/// <summary>A column's heading, parted into name and unit, and what its words say about the column.</summary>
internal sealed partial record Heading(string Text, string Name, string Unit)
{
    private static readonly string[] TimeWords =
    [
        "time", "timestamp", "date", "datetime", "ts", "epoch", "unix", "unixtime", "utc", "elapsed", "millis", "micros", "zeit", "uhrzeit", "datum",
        "zeitstempel", "zeitpunkt", "heure", "horodatage", "fecha", "hora", "tijd", "tid", "czas", "ora", "changed", "updated", "created", "yyyymmdd",
    ];

    private static readonly string[] IdentifierWords =
    [
        "id", "serial", "sn", "no", "nr", "number", "code", "mac", "address", "addr", "meter", "station", "stn", "site", "logger", "device", "node", "probe", "sensor",
        "tag", "lot", "batch", "zip", "account", "mpan", "mprn", "eui", "deveui", "imei", "seriennummer", "nummer", "host",
    ];

    /// <summary>The name's words in lower case: <c>lastChanged</c> and <c>Last changed</c> give the same.</summary>
    public string[] Words { get; } = [.. WordPattern().Matches(Name).Select(word => word.Value.ToLowerInvariant())];

    /// <summary>The name's letters and digits in lower case.</summary>
    public string Key => string.Concat(Words);

    public bool NamesTime => Words.Any(TimeWords.Contains) || Name == "t" || Key is "seconds" or "secs";

    /// <summary>Whether the column tells things apart, as <c>Meter</c> and <c>Serial number</c> do, and measures nothing.</summary>
    public bool NamesIdentifier => Unit.Length == 0 && Words is [.., string last] && (IdentifierWords.Contains(last) || Key == "sn");

    public static Heading Parse(string text, string unitBelow = "")
    {
        text = Spaces().Replace(text, " ").Trim();
        if (CellText.TryUnescape(text, out ReadOnlySpan<char> literal))
        {
            text = literal.ToString();
        }

        if (NameAndUnit().Match(text) is not { Success: true } match)
        {
            return unitBelow.Length > 0 ? new Heading(text, text, unitBelow) : WithUnitAtEnd(text);
        }

        (string name, string unit) = (match.Groups["name"].Value.TrimEnd(), match.Groups["unit"].Value.Trim());
        string stated = unitBelow.Length > 0 ? unitBelow : WithUnitAtEnd(name).Unit;

        // What stands in brackets belongs to the name if it is a phase or a kind of value, or if the unit is stated elsewhere.
        bool isPartOfName = text[^1] == ')' && (Units.IsKind(unit) || unit is ['L', '1' or '2' or '3'] || unit.StartsWith("phase", StringComparison.OrdinalIgnoreCase)
            || (stated.Length > 0 && stated != unit && !Units.IsUnmistakable(unit) && (!Units.IsUnit(unit) || unit is "A" or "C")));
        return isPartOfName ? new Heading(text, text, stated.Length > 0 ? stated : Parse(name).Unit) : new Heading(text, name is [_, .., '/'] ? name[..^1].TrimEnd() : name, unit);
    }

    public Heading WithoutUnit() => new(Text, Text, "");

    public bool Matches(string name) =>
        Text.Equals(name, StringComparison.OrdinalIgnoreCase) || Name.Equals(name, StringComparison.OrdinalIgnoreCase);

    /// <summary>Reads <c>CO2 ppm</c>, <c>p/hPa</c> and <c>RH/%</c>.</summary>
    private static Heading WithUnitAtEnd(string text)
    {
        for (int at = 1; at < text.Length - 1; at++)
        {
            if (text[at] is ' ' or '/' && Units.IsUnmistakable(text[(at + 1)..]) && !Units.IsUnmistakable(text) && text[..at].TrimEnd(' ', ',', '/') is [_, ..] name)
            {
                return new Heading(text, name, text[(at + 1)..]);
            }
        }

        return new Heading(text, text, "");
    }

    [GeneratedRegex(@"^(?<name>.+?)(\((?<unit>[^()]{1,24})\)|\[(?<unit>[^\[\]]{1,24})\]|（(?<unit>[^（）]{1,24})）|(,? |, ?)(?<unit>%(RH|rH)?)"
        + @"|,? ?(?<unit>[°º][CF])|, (?<unit>[^(),]{1,24}) \(LGR S/N[^()]*\))$")]
    private static partial Regex NameAndUnit();

    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}]+|[0-9]+")]
    private static partial Regex WordPattern();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
