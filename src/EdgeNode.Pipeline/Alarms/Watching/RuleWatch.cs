using EdgeNode.Codec;
using EdgeNode.Rules;

namespace EdgeNode.Pipeline.Alarms.Watching;

/// <summary>Feeds one channel's values to the check of one rule, in the order of time, and raises and clears that rule's alarm.</summary>
internal abstract class RuleWatch(WatchContext stream, Rule rule, Channel channel)
{
    private Stretch day;
    private Value? least;
    private Value? greatest;

    /// <summary>The rule, in the channel's unit.</summary>
    public Rule Rule => rule;

    public Channel Channel => channel;

    /// <summary>The latest number, or a failed read.</summary>
    public Value LatestValue { get; private set; }

    public Arrival? Latest { get; private set; }

    /// <summary>The least and the greatest number of the local day of the latest.</summary>
    public (Stretch Day, Value? Least, Value? Greatest) Extremes => (day, least, greatest);

    /// <summary>Whether the latest value is outside the bounds.</summary>
    public virtual bool IsOutside => false;

    protected WatchContext Stream => stream;

    protected AlarmSubject Subject { get; } = new(stream.Name, rule.Text);

    public static RuleWatch For(WatchContext stream, Rule rule, Channel channel) =>
        rule.Statistic == Statistic.EachValue ? new LimitWatch(stream, rule, channel) : new MeanWatch(stream, rule, channel);

    /// <param name="arrival">The reading's time and arrival.</param>
    /// <param name="value">A number, a boolean, or a failed read that counts as outside.</param>
    /// <param name="discardedSide">For a failed read, the side on which it counts.</param>
    public void Add(Arrival arrival, Value value, int discardedSide)
    {
        if (Latest is { } latest && arrival.TimeNanos < latest.TimeNanos)
        {
            long maxDisorderNanos = arrival.IsDatedHere ? UnixNanos.PerSecond : BacklogDetector.LateAfterNanos;
            if (new Stretch(arrival.TimeNanos, latest.TimeNanos).Nanos <= maxDisorderNanos)
            {
                // It overtook another, and counts with that one, where the worse of the two decides.
                arrival = arrival with { TimeNanos = latest.TimeNanos };
            }
            else if (arrival.Delivery == Delivery.Live || arrival.IsDatedHere || latest.UptimeNanos == 0)
            {
                // The last case is a stored reading that is dated after the start, which must not hide those that follow it.
                SetClockBack(new Stretch(arrival.TimeNanos, latest.TimeAt(arrival.UptimeNanos)).Nanos);
            }
            else
            {
                return;
            }
        }

        value = NumberValues.BooleanAsNumber(value);
        Judge(arrival, value, discardedSide);
        (Latest, LatestValue) = (arrival, value);
        NoteExtremes(arrival.TimeNanos, value);
    }

    public static string? Digits(Value value) => value.Kind == ValueKind.Number ? value.ToString() : null;

    public string Quantity(Value value) => value.Kind == ValueKind.Number ? $"{value} {channel.Unit}".TrimEnd() : "a value that could not be read";

    /// <summary>Does what the passing of time calls for, and returns the uptime at which to look again.</summary>
    public virtual long Look(long uptimeNanos) => long.MaxValue;

    /// <summary>Takes a value. <see cref="Latest"/> is still the one before.</summary>
    protected abstract void Judge(Arrival arrival, Value value, int discardedSide);

    /// <summary>Begins a new check, because the clock that dates the readings has gone back.</summary>
    protected abstract void SetClockBack(long nanos);

    protected static void Feed(RuleCheck check, long timeNanos, Value value, int discardedSide)
    {
        if (value.Kind == ValueKind.Failed)
        {
            check.AddDiscarded(timeNanos, discardedSide);
        }
        else
        {
            check.Add(timeNanos, value);
        }
    }

    private void NoteExtremes(long timeNanos, Value value)
    {
        if (timeNanos < day.StartNanos || timeNanos >= day.EndNanos)
        {
            day = Calendar.PeriodAt(timeNanos, Period.Day, stream.Zone);
            (least, greatest) = (null, null);
        }

        if (value.Kind == ValueKind.Number)
        {
            least = NumberValues.Lesser(least, value);
            greatest = NumberValues.Greater(greatest, value);
        }
    }
}
