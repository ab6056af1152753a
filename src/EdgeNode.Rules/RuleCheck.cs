using EdgeNode.Codec;

namespace EdgeNode.Rules;

/// <summary>A time in which a rule's values, or the mean of one period, were outside its bounds.</summary>
/// <param name="Time">From the first value outside to the next one inside. With none inside yet, as far as it is known to reach.</param>
/// <param name="Side">1 above the upper bound, -1 below the lower.</param>
/// <param name="Peak">The value farthest out, or a failed read if there was only that.</param>
/// <param name="HasEnded">Whether its end was seen.</param>
public sealed record Excursion(Stretch Time, int Side, Value Peak, bool HasEnded);

/// <summary>
/// Holds one channel to one rule. It takes the values one at a time in the order of time, in bounded memory. False counts as 0
/// and true as 1, and of several values with the same time the worst counts.
/// </summary>
public abstract class RuleCheck
{
    private readonly WorstList<Excursion> excursions;
    private long latestNanos = long.MinValue;

    private protected RuleCheck(Rule rule)
    {
        Rule = rule;
        excursions = new WorstList<Excursion>(CompareSeverity);
    }

    /// <summary>The rule.</summary>
    public Rule Rule { get; }

    /// <summary>How many numbers were added.</summary>
    public long Values { get; private set; }

    /// <summary>The least of them.</summary>
    public Value? Least { get; private set; }

    /// <summary>The greatest of them.</summary>
    public Value? Greatest { get; private set; }

    /// <summary>How many times had more than one number, and not the same.</summary>
    public long Conflicts { get; private set; }

    /// <summary>The excursions that are over, longest first, up to 10,000.</summary>
    public IReadOnlyList<Excursion> Excursions => excursions.WorstFirst;

    /// <summary>How many excursions are over.</summary>
    public long ExcursionCount => excursions.Count;

    /// <summary>Their lengths together.</summary>
    public long NanosOutside { get; private set; }

    /// <summary>How many of them break the rule.</summary>
    public long Breaches { get; private set; }

    /// <summary>After <see cref="Finish"/>: whether there was something to judge, and no breach.</summary>
    public virtual bool IsMet => Values > 0 && Breaches == 0;

    /// <summary>The values of the latest time. They are judged once a later time shows that no more can join them.</summary>
    private protected Instant? Latest { get; private set; }

    /// <summary>The check of a rule.</summary>
    /// <param name="rule">The rule, from <see cref="Rule.InUnitOf"/> where the channel has a unit.</param>
    /// <param name="zone">Whose days and hours a mean is taken over.</param>
    /// <param name="maxGap">The longest gap allowed, if any. For a mean, a value stands for a step up to this length in full.</param>
    public static RuleCheck For(Rule rule, TimeZoneInfo zone, TimeSpan? maxGap = null)
    {
        ArgumentNullException.ThrowIfNull(rule);
        return rule.Statistic == Statistic.EachValue ? new LimitCheck(rule) : new MeanCheck(rule, zone, maxGap);
    }

    /// <summary>Adds a value. Anything but a number or a boolean is passed over.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The time is before that of an earlier value.</exception>
    public void Add(long timeNanos, Value value)
    {
        if (value.Kind is not (ValueKind.Number or ValueKind.Boolean))
        {
            return;
        }

        value = NumberValues.BooleanAsNumber(value);
        Instant now = MoveTo(timeNanos);
        Values++;
        Least = NumberValues.Lesser(Least, value);
        Greatest = NumberValues.Greater(Greatest, value);
        Latest = now with { Least = NumberValues.Lesser(now.Least, value), Greatest = NumberValues.Greater(now.Greatest, value) };
        Conflicts += !now.IsConflict && Latest.Value.IsConflict ? 1 : 0;
    }

    /// <summary>Adds a read whose value was thrown away and may have been outside. It counts as outside.</summary>
    /// <param name="timeNanos">The time of the read.</param>
    /// <param name="side">1 if it may have been too high, -1 if too low.</param>
    public void AddDiscarded(long timeNanos, int side) => Latest = MoveTo(timeNanos) with { DiscardedSide = side };

    /// <summary>Judges what is still open. Nothing may be added after this.</summary>
    /// <param name="interval">The time that the values are all there is of.</param>
    public void Finish(Stretch interval)
    {
        if (Latest is { } last)
        {
            Judge(last, nextNanos: null);
        }

        Latest = null;
        End(interval);
    }

    /// <summary>Takes all the values of one time.</summary>
    private protected abstract void Judge(Instant instant, long? nextNanos);

    private protected abstract void End(Stretch interval);

    private protected void Count(Excursion excursion, bool isBreach)
    {
        excursions.Add(excursion);
        NanosOutside = long.CreateSaturating((Int128)NanosOutside + excursion.Time.Nanos);
        Breaches += isBreach ? 1 : 0;
    }

    /// <summary>How far a peak lies outside. It only ranks excursions, so it need not be exact.</summary>
    private protected double Distance(int side, Value peak) =>
        peak.Kind != ValueKind.Number ? -1 : side * (peak.ToDouble() - (side > 0 ? Rule.Highest : Rule.Lowest)!.Value.ToDouble());

    private Instant MoveTo(long timeNanos)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(timeNanos, latestNanos);
        latestNanos = timeNanos;
        if (Latest is { } last && last.TimeNanos != timeNanos)
        {
            Judge(last, timeNanos);
            Latest = null;
        }

        return Latest ?? new Instant(timeNanos, null, null, 0);
    }

    private int CompareSeverity(Excursion one, Excursion other)
    {
        int order = one.Time.Nanos.CompareTo(other.Time.Nanos);
        order = order != 0 ? order : Distance(one.Side, one.Peak).CompareTo(Distance(other.Side, other.Peak));
        return order != 0 ? order : other.Time.StartNanos.CompareTo(one.Time.StartNanos);
    }

    /// <summary>All the values of one time.</summary>
    private protected readonly record struct Instant(long TimeNanos, Value? Least, Value? Greatest, int DiscardedSide)
    {
        public bool IsConflict => Least is { } least && Value.CompareNumbers(least, Greatest!.Value) != 0;
    }
}
