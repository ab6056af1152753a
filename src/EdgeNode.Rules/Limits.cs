using System.Globalization;

namespace EdgeNode.Rules;

/// <summary>All that is asked of one stream's readings.</summary>
public sealed record Limits
{
    /// <summary>The rules on values.</summary>
    public IReadOnlyList<Rule> Rules { get; init; } = [];

    /// <summary>The longest time with no value.</summary>
    public TimeSpan? MaxGap { get; init; }

    /// <summary>The longest time from a reading to its anchor.</summary>
    public TimeSpan? MaxLag { get; init; }

    /// <summary>The greatest share of the readings, in percent, that may have no number.</summary>
    public decimal? MaxMissingPercent { get; init; }

    /// <summary>Whether nothing is asked.</summary>
    public bool IsEmpty => Rules.Count == 0 && MaxGap is null && MaxLag is null && MaxMissingPercent is null;

    /// <summary>Reads a share such as <c>2%</c>, from 0 to 100.</summary>
    public static bool TryParsePercent(string text, out decimal percent)
    {
        ArgumentNullException.ThrowIfNull(text);
        percent = 0;
        return text.EndsWith('%') && decimal.TryParse(text[..^1].Trim(), NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out percent) && percent <= 100;
    }

    /// <summary>These limits with a standard's rules too. Its longest gap counts unless these set one.</summary>
    public Limits With(Standard standard)
    {
        ArgumentNullException.ThrowIfNull(standard);
        return this with { Rules = [.. Rules, .. standard.Rules], MaxGap = MaxGap ?? standard.MaxGap };
    }
}

/// <summary>
/// A named set of rules on the channel <c>temperature</c>. Its bounds are converted for a channel in °F or K. Proofs declare a
/// standard by its name, so a released one never changes.
/// </summary>
public sealed class Standard
{
    private Standard(string name, params string[] rules)
    {
        Name = name;
        Rules = [.. rules.Select(rule => Rule.Parse(rule) with { Converts = true })];
    }

    /// <summary><c>cdc-fridge</c>, <c>cdc-freezer</c> and <c>who-fridge</c>.</summary>
    public static IReadOnlyList<Standard> All { get; } =
    [
        new("cdc-fridge", "temperature between 2 and 8 °C"),
        new("cdc-freezer", "temperature between -50 and -15 °C"),
        new("who-fridge", "temperature at least -0.5 °C except for 60m", "temperature at most 8 °C except for 10h"),
    ];

    /// <summary>What it is called.</summary>
    public string Name { get; }

    /// <summary>Its rules.</summary>
    public IReadOnlyList<Rule> Rules { get; }

    /// <summary>The CDC asks for a reading at least every 30 minutes, and no standard here allows a longer gap.</summary>
    public TimeSpan MaxGap { get; } = TimeSpan.FromMinutes(30);

    /// <summary>The standard of a name, or null.</summary>
    public static Standard? Find(string name) => All.FirstOrDefault(standard => standard.Name == name);
}
