using System.Text.RegularExpressions;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Formats.Csv;
using EdgeNode.Formats.Export;

namespace EdgeNode.Cli.Commands;

/// <summary>What an inspector asks of the readings. The interval includes both its ends.</summary>
internal sealed record Rules(IReadOnlyList<Limit> Limits, long? MaxGapNanos, long? MaxLagNanos, long? FromNanos, long? ToNanos)
{
    public bool HasInterval => FromNanos is not null || ToNanos is not null;

    public bool Includes(long timeNanos) => !(timeNanos < FromNanos || timeNanos > ToNanos);
}

/// <summary>The bounds of one channel, such as <c>temperature between 2 and 8</c>. They are compared exactly.</summary>
internal sealed partial record Limit(string Text, string Channel, Value? Lowest, Value? Highest, bool IsStrict)
{
    public static Limit Parse(string text)
    {
        text = text.Trim();
        Match match = Grammar().Match(text);
        if (!match.Success || !TryNumber(match.Groups["first"].Value, out Value first))
        {
            throw new FormatException($"--expect: {Notices.Quote(text)} is not a rule. Write 'temperature between 2 and 8', "
                + "or a channel, then 'at least', 'at most', 'above' or 'below', then a number with a decimal point and no unit.");
        }

        string channel = match.Groups["channel"].Value.Trim('"', '\'');
        return match.Groups["relation"].Value.ToLowerInvariant() switch
        {
            "at least" or ">=" => new Limit(text, channel, first, null, IsStrict: false),
            "at most" or "<=" => new Limit(text, channel, null, first, IsStrict: false),
            "above" or ">" => new Limit(text, channel, first, null, IsStrict: true),
            "below" or "<" => new Limit(text, channel, null, first, IsStrict: true),
            _ when TryNumber(match.Groups["second"].Value, out Value second) => Value.CompareNumbers(first, second) <= 0
                ? new Limit(text, channel, first, second, IsStrict: false)
                : new Limit(text, channel, second, first, IsStrict: false),
            _ => throw new FormatException($"--expect: {Notices.Quote(match.Groups["second"].Value)} is not a number."),
        };
    }

    /// <summary>-1 for a number that is too low, 1 for one that is too high, and otherwise 0.</summary>
    public int Side(in Value number) =>
        Lowest is { } lowest && Value.CompareNumbers(number, lowest) < (IsStrict ? 1 : 0) ? -1
        : Highest is { } highest && Value.CompareNumbers(highest, number) < (IsStrict ? 1 : 0) ? 1
        : 0;

    /// <summary>The column that this limit names: by its heading, else by its name alone, else by either in another case.</summary>
    public int FindColumn(Columns columns)
    {
        string[] headings = columns.Names(Columns.Label);
        foreach (StringComparison comparison in (StringComparison[])[StringComparison.Ordinal, StringComparison.OrdinalIgnoreCase])
        {
            int[] found = [.. Enumerable.Range(0, headings.Length)
                .Where(column => headings[column].Equals(Channel, comparison) || columns.All[column].Name.Equals(Channel, comparison))];
            if (found.Length > 0)
            {
                return found.Length == 1 ? found[0] : Array.IndexOf(headings, Channel) is >= 0 and int exact ? exact : throw new FormatException(
                    $"--expect: {Notices.Quote(Channel)} may mean {string.Join(" or ", found.Select(column => Notices.Quote(headings[column])))}. Name one in full.");
            }
        }

        const int MaxNamesShown = 30;
        throw new FormatException($"--expect: the proof has no channel {Notices.Quote(Channel)}.{Spelling.Suggest(Channel, columns.All.Select(channel => channel.Name))} "
            + $"Its channels are {string.Join(", ", headings.Take(MaxNamesShown).Select(Notices.Quote))}.");
    }

    private static bool TryNumber(string text, out Value number) => Value.TryParseNumber(text.Replace('−', '-'), out number);

    [GeneratedRegex(@"^(?<channel>.+?)(\s+between\s+(?<first>\S+)\s+and\s+(?<second>\S+)"
        + @"|(\s+(?<relation>at least|at most|above|below)\s+|\s*(?<relation>[<>]=?)\s*)(?<first>[^\s<>=]+))$", RegexOptions.IgnoreCase)]
    private static partial Regex Grammar();
}
