using System.Text.RegularExpressions;
using EdgeNode.Codec;
using EdgeNode.Rules.Linked;

namespace EdgeNode.Rules;

/// <summary>The grammar of a rule. docs/formats.md gives it, and src/verifier/rule.js must agree.</summary>
internal static partial class RuleParser
{
    public const int MaxChars = 400;

    public static Rule Parse(string text)
    {
        text = text.Trim();
        Match match = text.Length <= MaxChars ? Grammar().Match(text) : Match.Empty;
        if (!match.Success)
        {
            throw new FormatException($"'{text[..Math.Min(text.Length, MaxChars)]}' is not a rule. Write 'temperature between 2 and 8', or a channel, then 'at least', "
                + "'at most', 'above' or 'below', then a number. 'except for 15m' may follow, and 'daily mean of' may come first.");
        }

        string Part(string name) => match.Groups[name].Value;
        string relation = Part("relation").ToLowerInvariant();
        (Value first, string firstUnit) = ReadBound(Part("first"));
        (Value second, string secondUnit) = relation.Length == 0 ? ReadBound(Part("second")) : (first, firstUnit);
        if (firstUnit.Length > 0 && secondUnit.Length > 0 && !Units.AreSame(firstUnit, secondUnit))
        {
            throw new FormatException($"'{text}' has two units.");
        }

        bool isReversed = Value.CompareNumbers(first, second) > 0;
        string channel = Part("channel");
        var rule = new Rule(text, channel.Trim('"', '\''))
        {
            IsQuoted = channel is ['"', .., '"'] or ['\'', .., '\''],
            Lowest = relation is "at most" or "<=" or "below" or "<" ? null : isReversed ? second : first,
            Highest = relation is "at least" or ">=" or "above" or ">" ? null : isReversed ? first : second,
            IsStrict = relation is "above" or ">" or "below" or "<",
            Unit = firstUnit.Length > 0 ? firstUnit : secondUnit,
            Allowance = match.Groups["allowance"].Success ? ReadAllowance(Part("allowance")) : null,
            IsCumulative = match.Groups["all"].Success,
            Statistic = Part("statistic").ToLowerInvariant() switch { "mean" => Statistic.Mean, "mkt" => Statistic.MeanKineticTemperature, _ => Statistic.EachValue },
            Period = Part("period").Equals("hourly", StringComparison.OrdinalIgnoreCase) ? Period.Hour : Period.Day,
        };
        return rule is { Allowance: not null, Statistic: not Statistic.EachValue } ? throw new FormatException($"'{text}' is a rule on a mean, which takes no 'except for'.") : rule;
    }

    private static (Value Number, string Unit) ReadBound(string text)
    {
        Match match = Bound().Match(text.Replace('−', '-'));
        return match.Success && Value.TryParseNumber(match.Groups["number"].Value, out Value number)
            ? (number, match.Groups["unit"].Value)
            : throw new FormatException($"'{text}' is not a number. Write it with a decimal point. One unit may follow it.");
    }

    private static TimeSpan ReadAllowance(string text) =>
        Durations.TryParse(text, out TimeSpan span) ? span : throw new FormatException($"'{text}' is not a length of time such as {Durations.Examples}.");

    [GeneratedRegex(
        @"^((?<period>daily|hourly)\s+(?<statistic>mean|mkt)\s+of\s+)?(?<channel>.+?)"
        + @"(\s+between\s+(?<first>\S+( \S+)?)\s+and\s+(?<second>\S+( \S+)?)"
        + @"|(\s+(?<relation>at least|at most|above|below)\s+|\s*(?<relation>[<>]=?)\s*)(?!above\s|below\s)(?<first>[^\s<>=]+( [^\s<>=]+)?))"
        + @"(\s+except for\s+(?<allowance>.+?)(?<all>\s+in all)?)?$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Grammar();

    [GeneratedRegex(@"^(?<number>[-+]?[0-9.]+([eE][-+]?[0-9]+)?) ?(?<unit>[^-+0-9.,\s]\S*)?$", RegexOptions.ExplicitCapture)]
    private static partial Regex Bound();
}
