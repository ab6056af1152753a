using EdgeNode.Codec;

namespace EdgeNode.Cli.Commands;

/// <summary>A run of readings beyond one bound.</summary>
/// <param name="Time">From the first of them to the next reading that is not, or to the last of them if there is none.</param>
/// <param name="Side">1 above the highest, -1 below the lowest.</param>
/// <param name="Peak">The value farthest out.</param>
/// <param name="HasEnded">Whether a reading in the interval shows its end.</param>
internal sealed record Excursion(Stretch Time, int Side, Value Peak, bool HasEnded);

/// <summary>Holds one channel to a limit, from its values in the order of time. False counts as 0 and true as 1; all else is a gap.</summary>
internal sealed class LimitCheck(Limit limit, int column, Channel channel, Rules rules, Stretch interval)
{
    private int side;
    private Stretch outside;
    private Value peak;

    public Limit Limit => limit;

    public int Column => column;

    public Channel Channel => channel;

    public Gaps Gaps { get; } = new(rules, interval);

    public Breaches<Excursion> Excursions { get; } = new();

    public long NanosOutside { get; private set; }

    public Value? Lowest { get; private set; }

    public Value? Highest { get; private set; }

    public void Add(long timeNanos, Value value)
    {
        if (value.Kind is not (ValueKind.Number or ValueKind.Boolean))
        {
            return;
        }

        Gaps.Add(timeNanos);
        if (!rules.Includes(timeNanos))
        {
            return;
        }

        value = value.Kind == ValueKind.Boolean ? Value.Number(value.Mantissa) : value;
        Lowest = Lowest is { } lowest && Value.CompareNumbers(lowest, value) <= 0 ? lowest : value;
        Highest = Highest is { } highest && Value.CompareNumbers(highest, value) >= 0 ? highest : value;
        outside = outside with { EndNanos = timeNanos };
        if (limit.Side(value) is var now && now != side)
        {
            EndExcursion(hasEnded: true);
            (side, outside, peak) = (now, new Stretch(timeNanos, timeNanos), value);
        }
        else if (side != 0 && Math.Sign(Value.CompareNumbers(value, peak)) == side)
        {
            peak = value;
        }
    }

    public void Finish()
    {
        Gaps.Finish();
        EndExcursion(hasEnded: false);
    }

    private void EndExcursion(bool hasEnded)
    {
        if (side != 0)
        {
            Excursions.Add(new Excursion(outside, side, peak, hasEnded));
            NanosOutside = long.CreateSaturating((Int128)NanosOutside + outside.Nanos);
        }
    }
}
