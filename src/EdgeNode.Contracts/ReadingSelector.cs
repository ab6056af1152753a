using System.Text;
using EdgeNode.Codec;
using EdgeNode.Rules;

namespace EdgeNode.Contracts;

/// <summary>
/// Chooses, from all of a stream's readings, the few from which a contract counts as many breaches as it would from all. An
/// excursion that ends within its allowance is never sent, unless the contract has already been told of its beginning.
/// </summary>
/// <param name="terms">The contract's.</param>
/// <param name="states">As of the last reading that was chosen.</param>
internal sealed class ReadingSelector(ContractTerms terms, IEnumerable<RuleState> states)
{
    /// <summary>So many beginnings and ends are held back while some excursion is open. Then they are chosen all the same.</summary>
    public const int MaxHeld = 16;

    private readonly RuleState[] states = [.. states];
    private readonly List<Row> held = [];

    /// <summary>For each channel, its newest reading, unless that has been chosen.</summary>
    private readonly Dictionary<string, Row> newest = [];

    /// <summary>The rules whose open excursion has not been chosen yet.</summary>
    private readonly HashSet<int> untold = [];

    /// <summary>As of the last reading that was added. Whenever readings have just been chosen, it is the contract's too.</summary>
    public IReadOnlyList<RuleState> States => states;

    /// <summary>The first channel of which a value could not be passed on.</summary>
    public string? LeftOut { get; private set; }

    /// <summary>Takes the next reading, which must be later than the last, and gives those that must be sent now. They have no sequence yet.</summary>
    public List<ContractReading> Add(long timeMillis, IEnumerable<KeyValuePair<string, Value>> values)
    {
        var row = new Row(timeMillis, []);
        foreach ((string channel, Value value) in values.Where(one => one.Value.Kind is ValueKind.Number or ValueKind.Boolean).OrderBy(one => !IsJudged(one.Key)))
        {
            bool hasRoom = row.Values.Count < ContractReading.MaxValues && Encoding.UTF8.GetByteCount(channel) <= ContractTerms.MaxChannelBytes;
            if (hasRoom && ExactNumber.Of(value) is not null)
            {
                row.Values[channel] = NumberValues.BooleanAsNumber(value);
                newest[channel] = row;
            }
            else
            {
                LeftOut ??= channel;
            }
        }

        return row.Values.Count > 0 && Judge(row) ? TakeLatest() : [];
    }

    /// <summary>The readings that bring the contract up to date: the newest value of each channel, and what was held back.</summary>
    public List<ContractReading> TakeLatest()
    {
        ContractReading Choose(Row row) => new(0, row.TimeMillis, [.. row.Values
            .Where(one => held.Contains(row) || newest[one.Key] == row).Select(one => new ChannelValue(one.Key, ExactNumber.Of(one.Value)!))]);
        List<ContractReading> chosen = [.. held.Union(newest.Values).OrderBy(row => row.TimeMillis).Select(Choose)];
        held.Clear();
        newest.Clear();
        untold.Clear();
        return chosen;
    }

    private static RuleState Step(Rule rule, RuleState state, long timeMillis, int? side, out bool isBreach)
    {
        if (ContractTerms.AllowanceMillis(rule) is not { } allowance)
        {
            isBreach = side is not (null or 0) && side != state.Side;
            return state with { Side = side ?? state.Side };
        }

        state = state.Side == 0 && side is { } outside and not 0 ? new RuleState(outside, timeMillis, state.UsedMillis) : state;
        long millisOutside = timeMillis - state.SinceMillis + state.UsedMillis;
        isBreach = state is { Side: not 0, IsCounted: false } && millisOutside > allowance;
        bool hasEnded = state.Side != 0 && side == 0;
        return hasEnded ? new RuleState(UsedMillis: rule.IsCumulative ? millisOutside : 0) : state with { IsCounted = state.IsCounted || isBreach };
    }

    private bool IsJudged(string channel) => terms.Rules.Any(rule => rule.Channel == channel);

    /// <summary>Holds the reading back if it changes a rule's state, and says whether the contract must hear of it now.</summary>
    private bool Judge(Row row)
    {
        bool isDue = false;
        bool hasChanged = false;
        for (int index = 0; index < states.Length; index++)
        {
            Rule rule = terms.Rules[index];
            RuleState before = states[index];
            int? side = row.Values.TryGetValue(rule.Channel, out Value value) ? rule.Side(value) : null;
            states[index] = Step(rule, before, row.TimeMillis, side, out bool isBreach);
            hasChanged |= states[index] != before;
            isDue |= isBreach;
            if (before.Side == 0 && states[index].Side != 0)
            {
                untold.Add(index);
            }
            else if (before.Side != 0 && states[index].Side == 0)
            {
                bool wasTold = !untold.Remove(index);
                isDue |= wasTold || rule.IsCumulative;
            }
        }

        if (hasChanged)
        {
            held.Add(row);
        }

        if (!isDue && untold.Count == 0)
        {
            held.Clear();
        }

        return isDue || held.Count == MaxHeld;
    }

    private sealed record Row(long TimeMillis, Dictionary<string, Value> Values);
}
