using EdgeNode.Codec;
using EdgeNode.Contracts;
using EdgeNode.Pipeline.Proving;
using EdgeNode.Rules;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Relaying;

/// <summary>A stream's values of one millisecond, by the names that its contract has for their channels.</summary>
internal sealed record ContractRow(long TimeMillis, Dictionary<string, Value> Values);

/// <summary>Reads a stream from the store as its contract needs it.</summary>
internal static class ContractRows
{
    /// <summary>The terms of a stream's contract, in the units of its newest reading. With no reading yet, the rules stand as they are written.</summary>
    /// <exception cref="FormatException">A contract cannot judge one of the rules.</exception>
    public static ContractTerms TermsOf(this ReadingView store, string stream, IReadOnlyList<Rule> rules)
    {
        long newest = store.Streams(store.Device).Find(one => one.Name == stream) is { } summary ? summary.Sealed.With(summary.Open).LatestNanos : long.MaxValue;
        TelemetryReader? rows = store.ReadStream(store.Device, stream, newest, long.MaxValue).LastOrDefault();
        while (rows?.Read() == true)
        {
            // A channel may first appear in any row.
        }

        return new ContractTerms(stream, rules, rows?.Channels ?? []);
    }

    /// <summary>The rows after one time and up to another, in the order of recording. One that is older than the row before it is passed over.</summary>
    /// <exception cref="FormatException">A rule does not fit the channels of a row.</exception>
    public static IEnumerable<ContractRow> RowsFor(this ReadingView store, ContractTerms terms, IReadOnlyList<Rule> declared, long afterMillis, long untilNanos)
    {
        ContractRow? row = null;
        foreach (TelemetryReader rows in store.ReadStream(store.Device, terms.Stream, (afterMillis + 1) * UnixNanos.PerMillisecond, untilNanos))
        {
            List<string>[] names = [];
            while (rows.Read())
            {
                long millis = rows.TimeNanos / UnixNanos.PerMillisecond;
                if (millis <= afterMillis || millis < row?.TimeMillis || rows.TimeNanos > untilNanos)
                {
                    continue;
                }

                if (row is not null && millis > row.TimeMillis)
                {
                    yield return row;
                    row = null;
                }

                names = names.Length == rows.Channels.Count ? names : NamesOf(rows.Channels, terms, declared);
                Merge(row ??= new ContractRow(millis, []), rows.Values, names, terms);
            }
        }

        if (row is not null)
        {
            yield return row;
        }
    }

    /// <summary>A channel goes by the name that each rule on it has for it, or else by its own.</summary>
    private static List<string>[] NamesOf(IReadOnlyList<Channel> channels, ContractTerms terms, IReadOnlyList<Rule> declared)
    {
        List<string>[] names = [.. channels.Select(_ => new List<string>())];
        for (int index = 0; index < declared.Count; index++)
        {
            if (declared[index].FindChannel(channels) is >= 0 and int channel)
            {
                Rule rule = declared[index].InUnitOf(channels[channel]);
                bool isSame = rule.Lowest == terms.Rules[index].Lowest && rule.Highest == terms.Rules[index].Highest;
                names[channel].Add(isSame ? rule.Channel : throw new FormatException($"The unit of '{rule.Channel}' has changed, and a contract has its bounds in one."));
            }
        }

        for (int channel = 0; channel < names.Length; channel++)
        {
            string own = channels[channel].Name;
            if (names[channel].Count == 0 && !declared.Any(rule => rule.Channel == own))
            {
                names[channel].Add(own);
            }
        }

        return names;
    }

    /// <summary>Of two values for one time, one that is outside a limit stays.</summary>
    private static void Merge(ContractRow row, ReadOnlySpan<Value> values, List<string>[] names, ContractTerms terms)
    {
        for (int channel = 0; channel < values.Length; channel++)
        {
            Value value = NumberValues.BooleanAsNumber(values[channel]);
            foreach (string name in value.Kind == ValueKind.Number ? names[channel] : [])
            {
                if (!row.Values.TryGetValue(name, out Value first) || !terms.Rules.Any(rule => rule.Channel == name && rule.Side(first) != 0))
                {
                    row.Values[name] = value;
                }
            }
        }
    }
}
