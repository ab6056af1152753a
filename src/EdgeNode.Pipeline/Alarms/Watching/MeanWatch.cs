using EdgeNode.Codec;
using EdgeNode.Rules;

namespace EdgeNode.Pipeline.Alarms.Watching;

/// <summary>The alarm of a rule on a mean. It is raised when a period ends outside, and clears when a later one ends inside.</summary>
internal sealed class MeanWatch(WatchContext stream, Rule rule, Channel channel) : RuleWatch(stream, rule, channel)
{
    private MeanCheck check = new(rule, stream.Zone, stream.Limits.MaxGap);

    protected override void Judge(Arrival arrival, Value value, int discardedSide)
    {
        (long periods, long excursions) = (check.Periods, check.ExcursionCount);
        Feed(check, arrival.TimeNanos, value, discardedSide);
        if (arrival.Delivery != Delivery.Live || (periods, excursions) == (check.Periods, check.ExcursionCount))
        {
            return;
        }

        string mean = $"the {(Rule.Period == Period.Day ? "daily" : "hourly")} {(Rule.Statistic == Statistic.Mean ? "mean" : "mean kinetic temperature")} of {Channel.Name}";
        if (check.LastExcursion is { } excursion)
        {
            Value bound = (excursion.Side > 0 ? Rule.Highest : Rule.Lowest)!.Value;
            string text = $"{Stream.Title}: {mean} was {Quantity(excursion.Peak)}, and its limit is {Quantity(bound)}.";
            Stream.Alarms.Raise(Subject, excursion.Time.StartNanos, text, Digits(excursion.Peak));
        }
        else
        {
            Stream.Alarms.Clear(Subject, arrival.TimeNanos, $"{Stream.Title}: {mean} is back within its limits.");
        }
    }

    protected override void SetClockBack(long nanos) => check = new MeanCheck(Rule, Stream.Zone, Stream.Limits.MaxGap);
}
