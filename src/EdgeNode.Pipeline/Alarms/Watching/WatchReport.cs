using EdgeNode.Codec;
using EdgeNode.Core;

namespace EdgeNode.Pipeline.Alarms.Watching;

/// <summary>Adds a watched stream to a status that has the alarms already.</summary>
internal static class WatchReport
{
    public static void Add(Status status, StreamWatch watch, long nowNanos)
    {
        WatchContext stream = watch.Stream;
        List<RuleWatch> rules = [.. watch.Watches];
        List<AlarmFacts> alarms = status.Facts.Alarms.FindAll(alarm => alarm.Stream == stream.Name);
        RuleWatch? outside = rules.Find(rule => rule is { IsOutside: true, Latest.IsCurrent: true });
        bool isKnown = watch.Problem is null && watch.FailedReads == 0 && rules.Count == stream.Limits.Rules.Count && rules.TrueForAll(rule => rule.Latest is { IsCurrent: true });
        string state = alarms.Count > 0 ? "alarm" : outside is not null ? "outside" : isKnown ? "ok" : "unknown";

        status.Facts.Watched ??= [];
        status.Facts.Watched.Add(new WatchedStreamFacts(stream.Name, stream.Title, state, rules.ConvertAll(rule => Describe(rule, nowNanos))));
        if (watch.Problem is { } problem && !alarms.Exists(alarm => alarm.Rule == StreamWatch.LimitsRule))
        {
            status.Problems.Add(new Problem(problem, "Mend 'limits' in its [[stream]] table, or the sender."));
        }
        else if (state == "outside")
        {
            status.Problems.Add(new Problem($"{stream.Title}: {outside!.Channel.Name} is outside its limits.", "An alarm is raised if that lasts."));
        }
        else if (state == "unknown")
        {
            status.Problems.Add(new Problem($"{stream.Title}: there is no current value to hold to its limits.", "Check its sensor or sender, and that sender's clock."));
        }

        int level = alarms.Exists(alarm => alarm.State == Alarm.Raised) ? 2 : alarms.Count > 0 ? 1 : 0;
        status.Metrics.Add(new Metric("stream_alarm", "2 while an alarm of the stream is raised, 1 while all are acknowledged, else 0.", level, ("stream", stream.Name)));
        foreach (RuleWatch rule in rules.Where(rule => rule.LatestValue.Kind == ValueKind.Number).DistinctBy(rule => rule.Channel.Name))
        {
            status.AddLine("Watched", $"{stream.Title}: {rule.Channel.Name} {rule.Quantity(rule.LatestValue)}, {state}");
            status.Metrics.Add(new Metric("channel_value", "The latest value of a channel that has limits.", rule.LatestValue.ToDouble(), ("stream", stream.Name))
            {
                SecondLabel = ("channel", rule.Channel.Name),
            });
        }
    }

    private static WatchedChannelFacts Describe(RuleWatch watch, long nowNanos)
    {
        (Rules.Stretch day, Value? least, Value? greatest) = watch.Extremes;
        bool isToday = day.Contains(nowNanos);
        return new WatchedChannelFacts(
            watch.Channel.Name,
            watch.Channel.Unit,
            watch.Rule.Text,
            OnEachValue: watch is LimitWatch,
            watch.Rule.Lowest?.ToString(),
            watch.Rule.Highest?.ToString(),
            Value: RuleWatch.Digits(watch.LatestValue),
            Time: watch.Latest is { } latest ? UnixNanos.Format(latest.TimeNanos) : null,
            Least: isToday ? least?.ToString() : null,
            Greatest: isToday ? greatest?.ToString() : null);
    }
}
