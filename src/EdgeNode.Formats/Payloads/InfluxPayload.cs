using System.Buffers;
using System.Text;
using EdgeNode.Codec;

namespace EdgeNode.Formats.Payloads;

/// <summary>
/// Influx line protocol: <c>measurement,tag=x field=1.5 time</c> gives the channel <c>measurement.x.field</c>. Tags that are
/// identity fields extend the stream's name instead.
/// </summary>
internal static class InfluxPayload
{
    private static readonly SearchValues<char> NumberLetters = SearchValues.Create("0123456789+-.eE");

    /// <summary>Whether the first line that is no comment has the form of a point, right or wrong in its details.</summary>
    public static bool Resembles(string text)
    {
        ReadOnlySpan<char> rest = text;
        SkipComments(ref rest);
        return rest is not ['"', ..] && Take(ref rest, " ").Length > 0 && Skip(ref rest, ' ') && Take(ref rest, "= ").Length > 0 && Skip(ref rest, '=');
    }

    public static void Read(string text, Rows rows)
    {
        ReadOnlySpan<char> rest = text;
        for (int point = 1; SkipComments(ref rest); point++)
        {
            if (ReadPoint(ref rest, rows) is { } problem)
            {
                rows.NoteProblem($"point {point} of the line protocol {problem}");
                SkipLine(ref rest);
            }
        }

        rows.Finish();
    }

    private static string? ReadPoint(ref ReadOnlySpan<char> rest, Rows rows)
    {
        string measurement = Take(ref rest, ", ");
        var tags = new SortedDictionary<string, string>(StringComparer.Ordinal);
        while (Skip(ref rest, ','))
        {
            string key = Take(ref rest, "=, ");
            if (!Skip(ref rest, '=') || !tags.TryAdd(key, Take(ref rest, ", ")))
            {
                return $"has the tag {Names.Quote(key)} twice or without a value";
            }
        }

        string identity = string.Concat(rows.Settings.Identity.Select(key => tags.Remove(key, out string? value) ? $"/{value}" : ""));
        string series = string.Join('.', [measurement, .. tags.Where(tag => !rows.IsIgnored(tag.Key)).Select(tag => tag.Value)]);
        if (series.Length > Names.MaxBytes)
        {
            return $"has a measurement and tags longer than the limit of {Names.MaxBytes} bytes";
        }

        var fields = new List<(string Channel, Value Value)>();
        rest = rest.TrimStart(' ');
        do
        {
            string key = Take(ref rest, "=, ");
            string channel = $"{series}.{key}";
            if (key.Length == 0 || !Skip(ref rest, '=') || ReadValue(ref rest, channel, rows) is not { } value)
            {
                return $"has no readable value for the field {Names.Quote(key)}";
            }

            fields.Add((channel, value));
        }
        while (Skip(ref rest, ','));

        ReadingTime time = rows.Arrival;
        if (Take(ref rest, "").Trim() is { Length: > 0 } count && !(Value.TryParseNumber(count, out Value number) && SenderTime.TryFromCount(number, out time)))
        {
            return $"has {Names.Quote(count)} where its time belongs";
        }

        foreach ((string channel, Value value) in fields)
        {
            rows.Add(identity, rows.PlausibleOrArrival(time), channel, value);
        }

        return null;
    }

    private static Value? ReadValue(ref ReadOnlySpan<char> rest, string channel, Rows rows)
    {
        if (Skip(ref rest, '"'))
        {
            string text = Take(ref rest, "\"", inQuotes: true);
            return Skip(ref rest, '"') ? rows.FromText(channel, text) : null;
        }

        string word = Take(ref rest, ", ");
        string digits = word is [.. var whole, 'i' or 'u'] ? whole : word;
        return word switch
        {
            "t" or "T" or "true" or "True" or "TRUE" => Value.FromBoolean(true),
            "f" or "F" or "false" or "False" or "FALSE" => Value.FromBoolean(false),
            "nan" or "NaN" or "inf" or "-inf" => Value.Failed,
            _ when digits.Any(char.IsAsciiDigit) && !digits.AsSpan().ContainsAnyExcept(NumberLetters) => rows.FromNumber(channel, digits),
            _ => null,
        };
    }

    /// <summary>Takes text up to one of the stops or the end of the line, and undoes its escapes.</summary>
    private static string Take(ref ReadOnlySpan<char> rest, string stops, bool inQuotes = false)
    {
        var text = new StringBuilder();
        while (!rest.IsEmpty && !stops.Contains(rest[0]) && (inQuotes || rest[0] is not ('\n' or '\r')))
        {
            bool escape = inQuotes ? rest is ['\\', '"' or '\\', ..] : rest is ['\\', ',' or ' ' or '=', ..];
            text.Append(rest[escape ? 1 : 0]);
            rest = rest[(escape ? 2 : 1)..];
        }

        return text.ToString();
    }

    private static bool Skip(ref ReadOnlySpan<char> rest, char letter)
    {
        bool found = rest.StartsWith(letter);
        rest = rest[(found ? 1 : 0)..];
        return found;
    }

    private static void SkipLine(ref ReadOnlySpan<char> rest) => rest = rest.IndexOf('\n') is >= 0 and int end ? rest[(end + 1)..] : [];

    private static bool SkipComments(ref ReadOnlySpan<char> rest)
    {
        rest = rest.TrimStart();
        while (rest.StartsWith('#'))
        {
            SkipLine(ref rest);
            rest = rest.TrimStart();
        }

        return !rest.IsEmpty;
    }
}
