using EdgeNode.Codec;
using EdgeNode.Pipeline.Verifying;
using EdgeNode.Rules;

namespace EdgeNode.Pipeline.Reports;

/// <summary>One channel in a report: its chart, and a line for each day.</summary>
internal sealed class ChannelSection
{
    /// <summary>A month is two tables side by side, and so fits one sheet.</summary>
    private const int DaysInTable = 16;

    private readonly JudgedStream judged;
    private readonly int column;
    private readonly long maxGapNanos;
    private readonly List<Day> days;
    private readonly Chart chart;
    private readonly List<Stretch> gaps = [];
    private int today;
    private long previousNanos;

    public ChannelSection(JudgedStream judged, int column, List<Stretch> periods, TimeSpan maxGap)
    {
        (this.judged, this.column, maxGapNanos) = (judged, column, UnixNanos.From(maxGap));
        days = periods.ConvertAll(period => new Day(period));
        chart = new Chart(judged.Interval);
        previousNanos = judged.Interval.StartNanos;
    }

    /// <summary>Takes the interval's values in the order of time.</summary>
    public void Add(long timeNanos, Value value)
    {
        if (value.Kind is not (ValueKind.Number or ValueKind.Boolean))
        {
            return;
        }

        Value number = NumberValues.BooleanAsNumber(value);
        double approximate = Notation.Approximate(number);
        while (timeNanos >= days[today].Period.EndNanos && today + 1 < days.Count)
        {
            today++;
        }

        days[today].Add(number, approximate);
        chart.Add(timeNanos, approximate, followsGap: EndsGap(timeNanos));
    }

    public Figures Finish(TimeZoneInfo zone)
    {
        EndsGap(judged.Interval.EndNanos);
        List<RuleCheck> checks = [.. judged.Channels.Where(series => series.Column == column).SelectMany(series => series.Rules).Select(rule => rule.Check)];

        // A mean that is outside counts as its whole day or hour, which would hide the times of a rule on each value.
        List<RuleCheck> timed = checks.FindAll(check => check is LimitCheck) is { Count: > 0 } onValues ? onValues : checks;
        List<Stretch> outside = Joined([.. timed.SelectMany(check => check.Excursions).Select(excursion => excursion.Time)]);
        foreach (Day day in days)
        {
            day.NanosOutside = day.Period.NanosCoveredBy(outside);
            day.NanosInGaps = day.Period.NanosCoveredBy(gaps);
        }

        List<double> bounds = [];
        foreach (Value? bound in checks.SelectMany(check => new[] { check.Rule.Lowest, check.Rule.Highest }))
        {
            if (bound is { } number)
            {
                bounds.Add(Notation.Approximate(number));
            }
        }

        return new()
        {
            ["heading"] = ChannelNames.Visible(judged.Survey.Columns.All[column].Heading),
            ["hasRules"] = checks.Count > 0,
            ["understates"] = timed.Exists(check => check.ExcursionCount > check.Excursions.Count),
            ["chart"] = chart.ToFigures(bounds, outside, gaps, days, zone),
            ["tables"] = days.Chunk(DaysInTable).Select(some => new Figures { ["days"] = some.Select(day => day.ToFigures(zone)).ToList() }).ToList(),
        };
    }

    private bool EndsGap(long timeNanos)
    {
        var step = new Stretch(previousNanos, timeNanos);
        previousNanos = timeNanos;
        bool isGap = step.Nanos > maxGapNanos;
        if (isGap)
        {
            gaps.Add(step);
        }

        return isGap;
    }

    /// <summary>The times in the interval that any of the stretches covers, in order.</summary>
    private List<Stretch> Joined(List<Stretch> stretches)
    {
        stretches.Sort((one, other) => one.StartNanos.CompareTo(other.StartNanos));
        List<Stretch> joined = [];
        foreach (Stretch next in stretches)
        {
            long end = Math.Min(next.EndNanos, judged.Interval.EndNanos);
            if (joined is [.., var last] && next.StartNanos <= last.EndNanos)
            {
                joined[^1] = last with { EndNanos = Math.Max(last.EndNanos, end) };
            }
            else
            {
                joined.Add(new Stretch(Math.Max(next.StartNanos, judged.Interval.StartNanos), end));
            }
        }

        return joined;
    }
}
