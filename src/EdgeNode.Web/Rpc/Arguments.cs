using System.Globalization;
using System.Text.Json;
using EdgeNode.Chain;
using EdgeNode.Core;

namespace EdgeNode.Web.Rpc;

/// <summary>What a call was given, by position or by name. A null counts as left out. Errors are <see cref="UsageException"/>.</summary>
internal sealed class Arguments
{
    private const int MaxNameShown = 40;

    private readonly Dictionary<string, object> given = [];
    private readonly string[] names;

    /// <summary>From a request's <c>params</c>.</summary>
    public Arguments(string[] names, JsonElement json)
    {
        this.names = names;
        if (json.ValueKind == JsonValueKind.Object)
        {
            foreach (JsonProperty member in json.EnumerateObject())
            {
                Add(member.Name, member.Value);
            }
        }
        else if (json.ValueKind == JsonValueKind.Array)
        {
            for (int i = 0; i < json.GetArrayLength(); i++)
            {
                Add(i < names.Length ? names[i] : throw new UsageException($"There are too many parameters. {Known}"), json[i]);
            }
        }
    }

    /// <summary>From the query of a URL.</summary>
    public Arguments(string[] names, IEnumerable<(string Name, string Text)> query)
    {
        this.names = names;
        foreach ((string name, string text) in query)
        {
            given[Checked(name)] = text;
        }
    }

    private string Known => names.Length == 0 ? "It takes none." : $"It takes: {string.Join(", ", names)}.";

    public static UsageException Missing(string name) => new($"'{name}' is required.");

    public string? Text(string name) => given.GetValueOrDefault(name) is { } value ? value as string ?? throw Wrong(name, "a string") : null;

    public string RequiredText(string name) => Text(name) ?? throw Missing(name);

    /// <summary>As at Neo's nodes, a number may come in quotes.</summary>
    public long? Whole(string name, long min, long max) => Plain(name) is not { } text ? null
        : long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long number) && number >= min && number <= max ? number
        : throw Wrong(name, string.Create(CultureInfo.InvariantCulture, $"a whole number from {min} to {max}"));

    public bool Flag(string name) => Plain(name) switch
    {
        null or "false" or "0" => false,
        "true" or "1" => true,
        _ => throw Wrong(name, "true or false"),
    };

    /// <summary>A string's content, or any other value's JSON.</summary>
    public string? Plain(string name) => given.GetValueOrDefault(name) is JsonElement json ? json.GetRawText() : Text(name);

    public long? TimeNanos(string name) => Text(name) is not { } text ? null
        : IsoTime.TryParse(text, out long nanos) ? nanos
        : throw Wrong(name, $"a time like {IsoTime.Examples}");

    public TimeSpan? Duration(string name) => Text(name) is not { } text ? null
        : Durations.TryParse(text, out TimeSpan span) && span >= TimeSpan.FromMilliseconds(1) ? span
        : throw Wrong(name, $"a length of time like {Durations.Examples}");

    public Hash160? Address(string name) => Text(name) is not { } text ? null
        : Hash160.TryParseAddress(text, out Hash160 hash) ? hash
        : throw Wrong(name, "a Neo address");

    public string[]? Texts(string name) => given.GetValueOrDefault(name) switch
    {
        null => null,
        JsonElement { ValueKind: JsonValueKind.Array } list when list.EnumerateArray().All(item => item.ValueKind == JsonValueKind.String) =>
            [.. list.EnumerateArray().Select(item => item.GetString()!)],
        _ => throw Wrong(name, "a list of strings"),
    };

    /// <summary>The members of an object, of which there are none when it is left out.</summary>
    public Arguments Members(string name, string[] members) => given.GetValueOrDefault(name) switch
    {
        null => new Arguments(members, default(JsonElement)),
        JsonElement { ValueKind: JsonValueKind.Object } json => new Arguments(members, json),
        _ => throw Wrong(name, "an object"),
    };

    private static UsageException Wrong(string name, string wanted) => new($"'{name}' must be {wanted}.");

    private void Add(string name, JsonElement value)
    {
        Checked(name);
        if (value.ValueKind != JsonValueKind.Null)
        {
            given[name] = value.ValueKind == JsonValueKind.String ? value.GetString()! : value;
        }
    }

    private string Checked(string name) => names.Contains(name) ? name
        : throw new UsageException(name.Length > MaxNameShown ? $"A parameter is unknown. {Known}" : $"'{name}' is unknown.{Spelling.Suggest(name, names)} {Known}");
}
