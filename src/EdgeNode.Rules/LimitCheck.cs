using EdgeNode.Codec;

namespace EdgeNode.Rules;

/// <summary>Holds each value to a rule's bounds, and each excursion to its allowance.</summary>
public sealed class LimitCheck : RuleCheck
{
    /// <summary>As of the times before <see cref="RuleCheck.Latest"/>.</summary>
    private Excursion? open;

    /// <summary>The check of a rule on each value.</summary>
    public LimitCheck(Rule rule)
        : base(rule)
    {
    }

    /// <summary>The excursion that the latest value is part of, if it is outside.</summary>
    public Excursion? Current => Latest is { } latest ? Step(latest).Open : open;

    /// <summary>
    /// The time after which <see cref="Current"/> breaks the rule unless a value inside has come. It is the excursion's start
    /// when there is no allowance, and null when the latest value is inside.
    /// </summary>
    public long? BreachNanos
    {
        get
        {
            long allowed = UnixNanos.From(Rule.Allowance ?? default) - (Rule.IsCumulative ? NanosOutside : 0);
            return Current is { } current ? long.CreateSaturating((Int128)current.Time.StartNanos + Math.Max(allowed, 0)) : null;
        }
    }

    private protected override void Judge(Instant instant, long? nextNanos)
    {
        (Excursion? ended, open) = Step(instant);
        if (ended is not null)
        {
            Close(ended);
        }
    }

    private protected override void End(Stretch interval)
    {
        if (open is not null)
        {
            // Nothing shows that it ended, so against an allowance it counts to the end of the interval.
            long end = Rule.Allowance is null ? open.Time.EndNanos : Math.Max(open.Time.EndNanos, interval.EndNanos);
            Close(open with { Time = open.Time with { EndNanos = end } });
            open = null;
        }
    }

    private void Close(Excursion excursion)
    {
        Int128 counted = (Int128)excursion.Time.Nanos + (Rule.IsCumulative ? NanosOutside : 0);
        Count(excursion, isBreach: Rule.Allowance is not { } allowance || counted > UnixNanos.From(allowance));
    }

    /// <summary>What the values of one time make of the open excursion. It changes nothing.</summary>
    private (Excursion? Ended, Excursion? Open) Step(Instant instant)
    {
        (int side, Value peak) = Worst(instant);
        Excursion? begun = side == 0 ? null : new Excursion(new Stretch(instant.TimeNanos, instant.TimeNanos), side, peak, HasEnded: false);
        if (open is null)
        {
            return (null, begun);
        }

        // Against an allowance, a jump from one side to the other does not end the time outside.
        Excursion grown = open with { Time = open.Time with { EndNanos = instant.TimeNanos } };
        if (side == 0 || (side != open.Side && Rule.Allowance is null))
        {
            return (grown with { HasEnded = true }, begun);
        }

        bool isFarther = side == open.Side && peak.Kind == ValueKind.Number && open.Peak.Kind == ValueKind.Number
            ? Math.Sign(Value.CompareNumbers(peak, open.Peak)) == side
            : Distance(side, peak) > Distance(open.Side, open.Peak);
        return (null, isFarther ? grown with { Side = side, Peak = peak } : grown);
    }

    private (int Side, Value Peak) Worst(Instant instant) =>
        instant.Greatest is { } greatest && Rule.Side(greatest) > 0 ? (1, greatest)
        : instant.Least is { } least && Rule.Side(least) < 0 ? (-1, least)
        : (instant.DiscardedSide, Value.Failed);
}
