using EdgeNode.Core;
using EdgeNode.Mqtt;
using EdgeNode.Pipeline.Relaying;
using EdgeNode.Rules;

namespace EdgeNode.Pipeline.Recording;

/// <summary>A <c>[[stream]]</c> table: what some streams are, and their limits.</summary>
/// <param name="Name">One stream's name, or a pattern with <c>+</c> and <c>#</c> as in a topic.</param>
/// <param name="Fields">What their declarations say.</param>
internal sealed record StreamSettings(string Name, IReadOnlyDictionary<string, string> Fields)
{
    public const int MaxRules = 32;
    public const int MaxAboutKeys = 32;
    public const int MaxTextChars = 300;
    private const int MaxKeyChars = 60;

    private readonly TopicFilter filter = new(Name);

    public string? Title => Fields.GetValueOrDefault("title");

    /// <summary>Read from the fields, so that the node applies just what a verifier will.</summary>
    public Limits Limits { get; } = DeclaredLimits.Read(Fields);

    /// <summary>Set when the readings also go to a contract.</summary>
    public RelaySettings? Relay { get; init; }

    public bool IsPattern => filter.HasWildcard;

    public static StreamSettings Read(SettingsTable table)
    {
        Dictionary<string, string> fields = [];
        void Keep(string key, string? text)
        {
            if (text is not null)
            {
                fields[key] = text;
            }
        }

        string name = table.RequiredText("name");
        Keep("title", ShortText(table, "title"));
        SettingsTable about = table.Table("about");
        if (about.Keys.Count() > MaxAboutKeys || about.Keys.Any(key => key.Length > MaxKeyChars))
        {
            throw table.Error("about", $"may have {MaxAboutKeys} keys of up to {MaxKeyChars} characters");
        }

        foreach (string key in about.Keys)
        {
            Keep($"about.{key}", ShortText(about, key));
        }

        foreach ((int index, string rule) in ReadRules(table).Index())
        {
            Keep($"limit.{index + 1}", rule);
        }

        Keep("standard", table.Choice("standard", [.. Standard.All.Select(standard => standard.Name)]));
        foreach (string key in (string[])["max_gap", "max_lag"])
        {
            Keep(key, table.Duration(key, TimeSpan.FromMilliseconds(100), TimeSpan.FromDays(366)) is null ? null : ShortText(table, key));
        }

        string? missing = ShortText(table, "max_missing");
        Keep("max_missing", missing is null || Limits.TryParsePercent(missing, out _) ? missing : throw table.Error("max_missing", "must be a share such as \"2%\""));
        var stream = new StreamSettings(name.Length > 0 ? name : throw table.Error("name", "cannot be empty"), fields);
        return stream with { Relay = RelaySettings.Read(table, stream.IsPattern, stream.Limits) };
    }

    public static string? ShortText(SettingsTable table, string key) =>
        table.Text(key) is { Length: > MaxTextChars } ? throw table.Error(key, $"may have at most {MaxTextChars} characters") : table.Text(key);

    public bool Matches(string stream) => stream == Name || (IsPattern && filter.Matches(stream));

    private static List<string> ReadRules(SettingsTable table)
    {
        IReadOnlyList<string> rules = table.Texts("limits");
        try
        {
            return rules.Count <= MaxRules ? [.. rules.Select(rule => Rule.Parse(rule).Text)] : throw new FormatException($"There are more than {MaxRules}.");
        }
        catch (FormatException error)
        {
            throw table.Error("limits", $"cannot be used. {error.Message.TrimEnd('.')}");
        }
    }
}
