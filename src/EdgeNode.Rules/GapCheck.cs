using EdgeNode.Codec;

namespace EdgeNode.Rules;

/// <summary>Finds the stretches of an interval in which a series has no value, from its times in ascending order.</summary>
/// <param name="interval">Its two ends bound a gap as values do.</param>
public sealed class GapCheck(Stretch interval)
{
    private readonly WorstList<Stretch> tooLong = NewList();
    private long previousNanos = interval.StartNanos;

    /// <summary>The longest gap allowed, or null for any. It may change from one value to the next.</summary>
    public TimeSpan? MaxGap { get; set; }

    /// <summary>How many of the series' values lie in the interval.</summary>
    public long Values { get; private set; }

    /// <summary>The series' first and last time, in the interval or not.</summary>
    public Stretch? Reach { get; private set; }

    /// <summary>The longest gap.</summary>
    public Stretch Longest { get; private set; } = new(interval.StartNanos, interval.StartNanos);

    /// <summary>The gaps that are too long, longest first, up to 10,000.</summary>
    public IReadOnlyList<Stretch> TooLong => tooLong.WorstFirst;

    /// <summary>How many gaps are too long.</summary>
    public long Breaches => tooLong.Count;

    /// <summary>Adds the time of a value.</summary>
    public void Add(long timeNanos)
    {
        Reach = new Stretch(Reach?.StartNanos ?? timeNanos, timeNanos);
        if (interval.Contains(timeNanos))
        {
            Values++;
            Close(timeNanos);
        }
    }

    /// <summary>Judges the stretch after the last value.</summary>
    public void Finish() => Close(interval.EndNanos);

    internal static WorstList<Stretch> NewList() =>
        new((one, other) => one.Nanos != other.Nanos ? one.Nanos.CompareTo(other.Nanos) : other.StartNanos.CompareTo(one.StartNanos));

    private void Close(long timeNanos)
    {
        var gap = new Stretch(previousNanos, timeNanos);
        previousNanos = timeNanos;
        Longest = gap.Nanos > Longest.Nanos ? gap : Longest;
        if (MaxGap is { } allowed && gap.Nanos > UnixNanos.From(allowed))
        {
            tooLong.Add(gap);
        }
    }
}
