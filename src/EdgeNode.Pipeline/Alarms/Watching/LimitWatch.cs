using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Rules;

namespace EdgeNode.Pipeline.Alarms.Watching;

/// <summary>
/// The alarm of a rule on each value. It is raised the moment an excursion breaks the rule, even between two readings. It clears
/// only once the value has settled inside, so a value that hovers at a limit makes one alarm.
/// </summary>
internal sealed class LimitWatch(WatchContext stream, Rule rule, Channel channel) : RuleWatch(stream, rule, channel)
{
    private const long ShortSettlingNanos = 2 * UnixNanos.PerSecond;
    private const long LongSettlingNanos = 900 * UnixNanos.PerSecond;

    /// <summary>So many alarms, each soon after the last, get the long settling time however far inside the value is.</summary>
    private const int AlarmsThatShowHovering = 3;

    /// <summary>A check keeps a list of its excursions, so it is replaced after this many.</summary>
    private const int MaxExcursions = 16;

    /// <summary>A value that is nearer than this to a bound is at the limit: 5% of the range, or of the only bound. It need not be exact.</summary>
    private readonly double margin = 0.05 * Math.Abs((rule.Highest?.ToDouble() ?? 0) - (rule.Lowest?.ToDouble() ?? 0));

    private LimitCheck check = new(rule);

    /// <summary>For an allowance "in all": the day's time outside that earlier checks counted.</summary>
    private long spentNanos;

    /// <summary>The first reading of the present run of values inside.</summary>
    private Arrival? inside;

    /// <summary>Whether the open excursion has had its alarm. One that was under way before the first reading seen here may have.</summary>
    private bool isReported = true;
    private long? clearedAtUptime;
    private int alarmsInARow;

    public override bool IsOutside => check.Current is not null;

    /// <summary>The time after which the open excursion breaks the rule.</summary>
    private long? BreachNanos => check.BreachNanos is { } breach ? Math.Max(breach - spentNanos, check.Current!.Time.StartNanos) : null;

    private long SpentWithThisCheckNanos => spentNanos + (Rule.IsCumulative ? check.NanosOutside : 0);

    public override long Look(long uptimeNanos)
    {
        if (Latest is not { IsCurrent: true } latest)
        {
            return long.MaxValue;
        }

        if (BreachNanos is not { } breach)
        {
            return ClearOnceSettled(latest, uptimeNanos);
        }

        long leftNanos = new Stretch(latest.TimeAt(uptimeNanos), breach).Nanos;
        if (Rule.Allowance is not null && leftNanos >= 0)
        {
            return long.CreateSaturating((Int128)uptimeNanos + leftNanos + 1);
        }

        Report(check.Current!, uptimeNanos);
        return long.MaxValue;
    }

    protected override void Judge(Arrival arrival, Value value, int discardedSide)
    {
        Excursion? before = check.Current;
        long? breach = BreachNanos;
        bool isNewDay = Rule.IsCumulative && Latest is not null && arrival.TimeNanos >= Extremes.Day.EndNanos;
        if (isNewDay)
        {
            Renew(Extremes.Day.EndNanos, alreadySpentNanos: 0);
        }
        else if (before is null && check.ExcursionCount >= MaxExcursions && arrival.TimeNanos > Latest?.TimeNanos)
        {
            // The last excursion is counted only once a later time has come, so the old check gets this value too.
            Feed(check, arrival.TimeNanos, value, discardedSide);
            spentNanos = SpentWithThisCheckNanos;
            check = new LimitCheck(Rule);
        }

        Feed(check, arrival.TimeNanos, value, discardedSide);
        if (check.Current is not null)
        {
            inside = null;
            return;
        }

        // An excursion lasts until the first value inside, so that value may be what shows the breach.
        if (before is not null && arrival.Delivery == Delivery.Live && Latest is { IsCurrent: true } && arrival.TimeNanos > breach)
        {
            Report(before, arrival.UptimeNanos);
        }

        inside ??= arrival;
        isReported = false;
    }

    protected override void SetClockBack(long nanos) => Renew(check.Current?.Time.StartNanos - nanos ?? 0, SpentWithThisCheckNanos);

    /// <summary>Begins a new check, in which the open excursion, if there is one, goes on from a given start.</summary>
    private void Renew(long startNanos, long alreadySpentNanos)
    {
        Excursion? open = check.Current;
        (check, spentNanos) = (new LimitCheck(Rule), alreadySpentNanos);
        if (open is not null)
        {
            Feed(check, startNanos, open.Peak, open.Side);
        }
    }

    private void Report(Excursion excursion, long uptimeNanos)
    {
        Alarm? open = Stream.Alarms.FindOpen(Subject);
        if (open is not null)
        {
            // Whoever acknowledged the last excursion has not heard of this one.
            bool isNews = !isReported && open.State == Alarm.Acknowledged && excursion.Time.StartNanos > open.Changes[^1].TimeNanos;
            if (!isNews || (excursion.Peak.Kind == ValueKind.Number && DepthInside(excursion.Peak) > -margin))
            {
                return;
            }

            Stream.Alarms.Clear(Subject, excursion.Time.StartNanos, $"{Stream.Title}: {Channel.Name} came back within its limits and has left them again.");
        }

        alarmsInARow = uptimeNanos - clearedAtUptime < LongSettlingNanos ? alarmsInARow + 1 : 1;
        isReported = true;
        string side = excursion.Side > 0 ? $"above {Quantity(Rule.Highest!.Value)}" : $"below {Quantity(Rule.Lowest!.Value)}";
        string lasting = Rule.Allowance is { } allowance ? $" for more than {Durations.Format(allowance)}{(Rule.IsCumulative ? " in all today" : "")}" : "";
        side = Rule.IsStrict ? $"at or {side}" : side;
        string text = excursion.Peak.Kind == ValueKind.Number
            ? $"{Stream.Title}: {Channel.Name} has been {side}{lasting}, and reached {Quantity(excursion.Peak)}."
            : $"{Stream.Title}: {Channel.Name} could not be read{lasting}, and may have been {side}.";
        Stream.Alarms.Raise(Subject, excursion.Time.StartNanos, text, Digits(excursion.Peak));
    }

    private long ClearOnceSettled(Arrival latest, long uptimeNanos)
    {
        if (inside is not { } first || Stream.Alarms.FindOpen(Subject) is null)
        {
            return long.MaxValue;
        }

        bool isWellInside = DepthInside(LatestValue) >= margin && alarmsInARow < AlarmsThatShowHovering;
        long due = first.UptimeNanos + (isWellInside ? ShortSettlingNanos : LongSettlingNanos);
        if (uptimeNanos < due)
        {
            return due;
        }

        clearedAtUptime = uptimeNanos;
        Stream.Alarms.Clear(Subject, Math.Min(first.TimeNanos, latest.TimeNanos), $"{Stream.Title}: {Channel.Name} is back within its limits, at {Quantity(LatestValue)}.", Digits(LatestValue));
        return long.MaxValue;
    }

    /// <summary>The distance to the nearer bound. It is negative outside.</summary>
    private double DepthInside(Value number) =>
        Math.Min((Rule.Highest?.ToDouble() ?? double.PositiveInfinity) - number.ToDouble(), number.ToDouble() - (Rule.Lowest?.ToDouble() ?? double.NegativeInfinity));
}
