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
