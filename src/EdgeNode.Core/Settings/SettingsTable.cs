using System.Globalization;
using System.Net;

namespace EdgeNode.Core;

/// <summary>
/// One table of the configuration file. Each part of the node reads its own keys; whatever nobody asked for is then
/// refused, with the nearest key that somebody did ask for as the suggestion. Errors are <see cref="FormatException"/>.
/// </summary>
internal sealed class SettingsTable(string file = "", int line = 0)
{
    private readonly Dictionary<string, (object Value, int Line)> entries = new(StringComparer.Ordinal);
    private readonly HashSet<string> asked = new(StringComparer.Ordinal);

    public IEnumerable<string> Keys => entries.Keys;

    /// <summary>Sets a key to a string, bool, long, decimal, table, or list of objects that are such.</summary>
    public SettingsTable Set(string key, object value, int atLine = 0)
    {
        entries[key] = (value, atLine);
        return this;
    }

    public bool Has(string key) => Find(key) is not null;

    public string? Text(string key) => Find(key) is { } value ? value as string ?? throw Error(key, "must be text in quotes") : null;

    public string RequiredText(string key) => Text(key) ?? throw Error(key, "is required here");

    public bool? Flag(string key) => Find(key) is { } value ? value as bool? ?? throw Error(key, "must be true or false") : null;

    public long? Whole(string key, long min, long max) => Find(key) switch
    {
        null => null,
        long value when value >= min && value <= max => value,
        _ => throw Error(key, string.Create(CultureInfo.InvariantCulture, $"must be a whole number from {min} to {max}")),
    };

    public decimal? Number(string key) => Find(key) switch
    {
        null => null,
        long value => value,
        decimal value => value,
        _ => throw Error(key, "must be a number"),
    };

    public TimeSpan? Duration(string key, TimeSpan min, TimeSpan max) => Find(key) switch
    {
        null => null,
        string text when Durations.TryParse(text, out TimeSpan span) => span >= min && span <= max
            ? span
            : throw Error(key, $"must be from {Durations.Format(min)} to {Durations.Format(max)}"),
        _ => throw Error(key, $"must be a length of time in quotes, such as {Durations.Examples}"),
    };

    public string? Choice(string key, params string[] choices)
    {
        string? value = Text(key);
        return value is null || choices.Contains(value)
            ? value
            : throw Error(key, $"cannot be \"{value}\".{Spelling.Suggest(value, choices)} It is one of: {string.Join(", ", choices)}");
    }

    /// <summary>An address to listen on, or the usual one when the key is absent.</summary>
    public IPEndPoint EndPoint(string key, string usual) =>
        IPEndPoint.TryParse(Text(key)?.Replace("localhost", "127.0.0.1", StringComparison.Ordinal) ?? usual, out IPEndPoint? address) && address.Port > 0
            ? address
            : throw Error(key, $"must be an IP address and a port, such as \"{usual}\"");

    /// <summary>A list of texts; one text counts as a list of one, and an absent key as an empty list.</summary>
    public IReadOnlyList<string> Texts(string key) => Items<string>(key, "must be a list of texts in quotes");

    /// <summary>A nested table, which is empty when the file leaves it out.</summary>
    public SettingsTable Table(string key) => Find(key) is { } value
        ? value as SettingsTable ?? throw Error(key, $"must be a table: write [{key}]")
        : new SettingsTable(file, line);

    public IReadOnlyList<SettingsTable> Tables(string key) => Items<SettingsTable>(key, $"must be tables: write [[{key}]]");

    /// <summary>A path, taken from the configuration file's folder when it is relative.</summary>
    public string? Path(string key) => Text(key) is { } path ? Resolve(path) : null;

    public string Resolve(string path) => System.IO.Path.Combine(System.IO.Path.GetDirectoryName(file) ?? "", path);

    /// <summary>Every value as text, under its keys joined with dots. It does not count as asking for them.</summary>
    public IEnumerable<(string Key, string Text)> Flatten() => entries.SelectMany(entry => Flatten(entry.Key, entry.Value.Value));

    /// <summary>An error about a key, placed at its line, or at the table's when the key is absent.</summary>
    public FormatException Error(string key, string problem)
    {
        int at = entries.TryGetValue(key, out var entry) ? entry.Line : line;
        string place = at > 0 ? string.Create(CultureInfo.InvariantCulture, $"{file}, line {at}: ") : file.Length > 0 ? $"{file}: " : "";
        return new FormatException($"{place}'{key}' {problem}{(problem.EndsWith('?') ? "" : ".")}");
    }

    /// <summary>Throws at the first key, here or in a nested table, that nobody asked for.</summary>
    public void RefuseUnknown()
    {
        foreach ((string key, (object value, _)) in entries)
        {
            if (!asked.Contains(key))
            {
                string suggestion = Spelling.Suggest(key, asked);
                throw Error(key, "is not a known key." + (suggestion.Length > 0 ? suggestion : $" Known here: {string.Join(", ", asked.Order())}"));
            }

            foreach (SettingsTable table in (value as IEnumerable<object> ?? [value]).OfType<SettingsTable>())
            {
                table.RefuseUnknown();
            }
        }
    }

    private static IEnumerable<(string Key, string Text)> Flatten(string key, object value) => value switch
    {
        SettingsTable table => table.Flatten().Select(inner => ($"{key}.{inner.Key}", inner.Text)),
        IEnumerable<object> list when list.Any(item => item is SettingsTable) => list.SelectMany((item, index) => Flatten($"{key}.{index + 1}", item)),
        IEnumerable<object> list => [(key, string.Join(", ", list.SelectMany(item => Flatten(key, item)).Select(item => item.Text)))],
        bool flag => [(key, flag ? "true" : "false")],
        _ => [(key, Convert.ToString(value, CultureInfo.InvariantCulture)!)],
    };

    private object? Find(string key)
    {
        asked.Add(key);
        return entries.TryGetValue(key, out var entry) ? entry.Value : null;
    }

    private List<T> Items<T>(string key, string problem) => Find(key) switch
    {
        null => [],
        T one => [one],
        IEnumerable<object> many when many.All(item => item is T) => [.. many.Cast<T>()],
        _ => throw Error(key, problem),
    };
}
