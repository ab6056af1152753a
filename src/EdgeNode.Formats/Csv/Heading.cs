using System.Text.RegularExpressions;

namespace EdgeNode.Formats.Csv;

/// <summary>A column's heading, parted into name and unit, and what its words say about the column.</summary>
internal sealed partial record Heading(string Text, string Name, string Unit)
{
    private static readonly string[] TimeWords =
    [
        "time", "timestamp", "date", "datetime", "ts", "epoch", "unix", "unixtime", "utc", "elapsed", "millis", "micros", "zeit", "uhrzeit", "datum",
        "zeitstempel", "zeitpunkt", "heure", "horodatage", "fecha", "hora", "tijd", "tid", "czas", "ora", "changed", "updated", "created",
    ];

    /// <summary>The name's words in lower case: <c>lastChanged</c> and <c>Last changed</c> give the same.</summary>
    public string[] Words { get; } = [.. WordPattern().Matches(Name).Select(word => word.Value.ToLowerInvariant())];

    /// <summary>The name's letters and digits in lower case.</summary>
    public string Key => string.Concat(Words);

    public bool NamesTime => Words.Any(TimeWords.Contains) || Name == "t" || Key is "seconds" or "secs";

    public static Heading Parse(string text, string unitBelow = "")
    {
        text = Spaces().Replace(text, " ").Trim();
        if (CellText.TryUnescape(text, out ReadOnlySpan<char> literal))
        {
            text = literal.ToString();
        }

        return NameAndUnit().Match(text) is { Success: true } match
            ? new Heading(text, match.Groups["name"].Value.TrimEnd(), match.Groups["unit"].Value.Trim())
            : new Heading(text, text, unitBelow.Trim('(', ')', '[', ']', ' ') is not "-" and string unit ? unit : "");
    }

    public bool Matches(string name) =>
        Text.Equals(name, StringComparison.OrdinalIgnoreCase) || Name.Equals(name, StringComparison.OrdinalIgnoreCase);

    [GeneratedRegex(@"^(?<name>.+?)(\((?<unit>[^()]{1,24})\)|\[(?<unit>[^\[\]]{1,24})\]|（(?<unit>[^（）]{1,24})）|(,? |, ?)(?<unit>%(RH|rH)?)"
        + @"|,? ?(?<unit>[°º][CF])|, (?<unit>[^(),]{1,24}) \(LGR S/N[^()]*\))$")]
    private static partial Regex NameAndUnit();

    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}]+|[0-9]+")]
    private static partial Regex WordPattern();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
