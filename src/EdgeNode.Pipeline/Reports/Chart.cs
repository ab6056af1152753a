using System.Text;
using EdgeNode.Rules;

namespace EdgeNode.Pipeline.Reports;

/// <summary>One channel's chart, in whole coordinates. It keeps four values for each column, however many readings there are.</summary>
internal sealed class Chart(Stretch interval)
{
    private const int Width = 900;
    private const int Height = 180;
    private const int MaxSteps = 5;
    private const int MaxDayLabels = 11;

    private readonly List<Column> columns = [];

    /// <summary>Takes the values in the order of time.</summary>
    public void Add(long timeNanos, double value, bool followsGap)
    {
        long x = X(timeNanos);
        if (columns is [.., var last] && last.X == x)
        {
            columns[^1] = last with { Least = Math.Min(last.Least, value), Greatest = Math.Max(last.Greatest, value), Last = value };
        }
        else
        {
            columns.Add(new Column(x, IsJoined: columns.Count > 0 && !followsGap, value, value, value, value));
        }
    }

    /// <summary>None when there is no value to draw.</summary>
    public List<Figures> ToFigures(List<double> bounds, List<Stretch> outside, List<Stretch> gaps, List<Day> days, TimeZoneInfo zone)
    {
        if (columns.Count == 0)
        {
            return [];
        }

        (double low, double high) = (double.MaxValue, double.MinValue);
        bounds.ForEach(bound => (low, high) = (Math.Min(low, bound), Math.Max(high, bound)));
        columns.ForEach(column => (low, high) = (Math.Min(low, column.Least), Math.Max(high, column.Greatest)));

        // The axis counts in thousandths.
        double step = StepFor(high == low ? 1000 : (high - low) * 1000);
        double bottom = (Math.Ceiling(low * 1000 / step) - 1) * step;
        double top = (Math.Floor(high * 1000 / step) + 1) * step;
        string Y(double thousandths) => Notation.Whole((long)Math.Floor(((top - thousandths) / (top - bottom) * Height) + 0.5));

        var line = new StringBuilder();
        foreach (Column column in columns)
        {
            line.Append(column.IsJoined ? 'L' : 'M').Append(column.X).Append(' ').Append(Y(column.First * 1000));
            Array.ForEach([column.Least, column.Greatest, column.Last], value => line.Append('V').Append(Y(value * 1000)));
        }

        List<Figures> levels = [];
        for (double level = bottom; level <= top; level += step)
        {
            levels.Add(new() { ["y"] = Y(level), ["label"] = Notation.Scaled(level, 3).TrimEnd('0').TrimEnd('.') });
        }

        return
        [
            new()
            {
                ["line"] = line.ToString(),
                ["levels"] = levels,
                ["bounds"] = bounds.ConvertAll(bound => new Figures { ["y"] = Y(bound * 1000) }),
                ["outsideBands"] = Bands(outside),
                ["gapBands"] = Bands(gaps),
                ["times"] = Times(days, zone),
            },
        ];
    }

    /// <summary>One, two or five times a power of ten.</summary>
    private static double StepFor(double range)
    {
        double power = 1;
        while (range > MaxSteps * 5 * power)
        {
            power *= 10;
        }

        return power * (range <= MaxSteps * power ? 1 : range <= MaxSteps * 2 * power ? 2 : 5);
    }

    private long X(long timeNanos) => (long)(((Int128)timeNanos - interval.StartNanos) * Width / Math.Max(1, interval.Nanos));

    /// <summary>A band is at least two columns wide, and none is drawn twice.</summary>
    private string Bands(List<Stretch> stretches) =>
        string.Concat(stretches.Select(one => $"M{X(one.StartNanos)} 0H{Math.Max(X(one.EndNanos), X(one.StartNanos) + 2)}V{Height}H{X(one.StartNanos)}Z").Distinct());

    /// <summary>The starts of some days, or five times of the clock when there are few days.</summary>
    private List<Figures> Times(List<Day> days, TimeZoneInfo zone)
    {
        List<Figures> times = [];
        bool showsDays = days.Count > 3;
        int count = showsDays ? days.Count : 5;
        for (int i = 0; i < count; i += (count + MaxDayLabels - 1) / MaxDayLabels)
        {
            long time = showsDays ? days[i].Period.StartNanos : interval.StartNanos + (interval.Nanos * i / 4);
            string clock = Notation.Clock(time, zone);
            if (time >= interval.StartNanos)
            {
                times.Add(new() { ["x"] = Notation.Whole(X(time)), ["label"] = showsDays ? clock[..10] : clock[11..] });
            }
        }

        return times;
    }

    private sealed record Column(long X, bool IsJoined, double First, double Least, double Greatest, double Last);
}
