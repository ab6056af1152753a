using EdgeNode.Codec;
using EdgeNode.Core;

namespace EdgeNode.Cli.Commands;

/// <summary>The time from one moment to a later one.</summary>
internal readonly record struct Stretch(long StartNanos, long EndNanos)
{
    public long Nanos => long.CreateSaturating((Int128)EndNanos - StartNanos);

    public string Length => Format(Nanos);

    public static string Format(long nanos) => Durations.Format(UnixNanos.ToTime(nanos) - DateTimeOffset.UnixEpoch);
}

/// <summary>Breaches of a rule. All are counted, and as many are kept as anyone would read.</summary>
internal sealed class Breaches<T>
{
    public const int MaxListed = 10_000;

    public List<T> Listed { get; } = [];

    public long Count { get; private set; }

    public void Add(T breach)
    {
        if (Count++ < MaxListed)
        {
            Listed.Add(breach);
        }
    }
}

/// <summary>The stretches of an interval in which a series has no value, from its times in ascending order.</summary>
internal sealed class Gaps(Rules rules, Stretch interval)
{
    private long previous = interval.StartNanos;

    /// <summary>How many of the series' values lie in the interval.</summary>
    public long Values { get; private set; }

    /// <summary>The series' first and last time, in the interval or not.</summary>
    public Stretch? Reach { get; private set; }

    public Stretch Longest { get; private set; } = new(interval.StartNanos, interval.StartNanos);

    public Breaches<Stretch> TooLong { get; } = new();

    /// <summary>Whether the series reaches each end that was asked for, or comes within the longest gap allowed.</summary>
    public bool Covers => Values > 0 && Reach is { } reach
        && new Stretch(interval.StartNanos, reach.StartNanos).Nanos <= (rules.FromNanos is null ? long.MaxValue : rules.MaxGapNanos ?? 0)
        && new Stretch(reach.EndNanos, interval.EndNanos).Nanos <= (rules.ToNanos is null ? long.MaxValue : rules.MaxGapNanos ?? 0);

    public void Add(long timeNanos)
    {
        Reach = new Stretch(Reach?.StartNanos ?? timeNanos, timeNanos);
        if (rules.Includes(timeNanos))
        {
            Values++;
            Close(timeNanos);
        }
    }

    public void Finish() => Close(interval.EndNanos);

    private void Close(long timeNanos)
    {
        var gap = new Stretch(previous, timeNanos);
        (previous, Longest) = (timeNanos, gap.Nanos > Longest.Nanos ? gap : Longest);
        if (gap.Nanos > rules.MaxGapNanos)
        {
            TooLong.Add(gap);
        }
    }
}
