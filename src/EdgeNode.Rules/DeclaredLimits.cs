using EdgeNode.Codec;
using EdgeNode.Rules.Linked;

namespace EdgeNode.Rules;

/// <summary>Reads what the fields of a declaration mean for the judging of its readings.</summary>
public static class DeclaredLimits
{
    /// <summary>The limits that a declaration sets.</summary>
    /// <exception cref="FormatException">One of them is not known here.</exception>
    public static Limits Read(IReadOnlyDictionary<string, string> fields)
    {
        ArgumentNullException.ThrowIfNull(fields);
        FormatException Unknown(string key) => new($"The declared {key} '{fields[key]}' is not known here. Try a newer EdgeNode.");
        TimeSpan? Length(string key) => !fields.TryGetValue(key, out string? text) ? null : Durations.TryParse(text, out TimeSpan span) ? span : throw Unknown(key);

        List<Rule> rules = [];
        while (fields.TryGetValue($"limit.{rules.Count + 1}", out string? text))
        {
            rules.Add(Rule.Parse(text));
        }

        var limits = new Limits
        {
            Rules = rules,
            MaxGap = Length("max_gap"),
            MaxLag = Length("max_lag"),
            MaxMissingPercent = !fields.TryGetValue("max_missing", out string? share) ? null : Limits.TryParsePercent(share, out decimal percent) ? percent : throw Unknown("max_missing"),
        };
        return fields.TryGetValue("standard", out string? name) ? limits.With(Standard.Find(name) ?? throw Unknown("standard")) : limits;
    }

    /// <summary>
    /// Whether a declared <c>min</c> or <c>max</c> turns values that break a rule into failed reads: 1 for those that are too high,
    /// -1 for those too low, and otherwise 0. Such a failed read goes to <see cref="RuleCheck.AddDiscarded"/>.
    /// </summary>
    public static int DiscardedSide(IReadOnlyDictionary<string, string> fields, Rule rule, Channel channel)
    {
        ArgumentNullException.ThrowIfNull(fields);
        ArgumentNullException.ThrowIfNull(rule);
        bool Has(string bound) => fields.Keys.Any(key => key.EndsWith($".{bound}", StringComparison.Ordinal)
            && key[..^(bound.Length + 1)] is var table
            && table.Split('.', 4) is ["source", _, "channels", var original]
            && fields.GetValueOrDefault($"{table}.name", original) == channel.Name);
        return rule.Highest is not null && Has("max") ? 1 : rule.Lowest is not null && Has("min") ? -1 : 0;
    }
}
