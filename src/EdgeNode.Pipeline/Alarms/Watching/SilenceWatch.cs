using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Rules;

namespace EdgeNode.Pipeline.Alarms.Watching;

/// <summary>The alarm for a stream that has had no value for longer than its <c>max_gap</c>. Each channel that a rule names must have one.</summary>
internal sealed class SilenceWatch(WatchContext stream, TimeSpan maxGap, long beganNanos, long beganUptimeNanos)
{
    public const string RuleName = "max_gap";

    /// <summary>After a start, senders get this long to connect and to hand over what they have kept.</summary>
    private const long GraceNanos = 10 * UnixNanos.PerSecond;

    private readonly AlarmSubject subject = new(stream.Name, RuleName);
    private readonly long maxGapNanos = UnixNanos.From(maxGap);

    /// <summary>The last value of each rule's channel, or with no rules of any channel.</summary>
    private readonly Arrival[] heard = [.. Enumerable.Repeat(new Arrival(beganNanos, beganUptimeNanos, TimeOrigin.Sender, Delivery.Replayed), Math.Max(1, stream.Limits.Rules.Count))];

    public void Hear(int rule, Arrival arrival)
    {
        if (arrival.Delivery == Delivery.Late)
        {
            return;
        }

        // Such a gap is one in which the node was off, or it would have been raised as it grew.
        Arrival last = heard[rule];
        if (arrival.Delivery == Delivery.Live && arrival.UptimeNanos - last.UptimeNanos > maxGapNanos && new Stretch(last.TimeNanos, arrival.TimeNanos).Nanos > maxGapNanos)
        {
            Raise(rule);
        }

        heard[rule] = arrival;
    }

    /// <inheritdoc cref="RuleWatch.Look"/>
    public long Look(long uptimeNanos)
    {
        int oldest = 0;
        bool areAllLive = true;
        for (int i = 0; i < heard.Length; i++)
        {
            oldest = heard[i].UptimeNanos < heard[oldest].UptimeNanos ? i : oldest;
            areAllLive &= heard[i].Delivery == Delivery.Live;
        }

        long due = Math.Max(heard[oldest].UptimeNanos + maxGapNanos, Math.Min(GraceNanos, maxGapNanos)) + 1;
        if (uptimeNanos >= due)
        {
            Raise(oldest);
            return long.MaxValue;
        }

        if (areAllLive && stream.Alarms.FindOpen(subject) is not null)
        {
            stream.Alarms.Clear(subject, heard[oldest].TimeNanos, $"{stream.Title}: readings are arriving again.");
        }

        return due;
    }

    private void Raise(int rule)
    {
        if (stream.Alarms.FindOpen(subject) is null)
        {
            string what = stream.Limits.Rules.Count > 0 ? $"reading of {stream.Limits.Rules[rule].Channel}" : "reading";
            stream.Alarms.Raise(subject, heard[rule].TimeNanos, $"{stream.Title}: there has been no {what} for more than {Durations.Format(maxGap)}.");
        }
    }
}
