using EdgeNode.Codec;

namespace EdgeNode.Rules;

/// <summary>Some readings: how many, and the time of the first that was counted.</summary>
/// <param name="Count">How many.</param>
/// <param name="FirstNanos">The first one's time.</param>
public readonly record struct Tally(long Count, long FirstNanos)
{
    /// <summary>With one more.</summary>
    public Tally With(long timeNanos) => new(Count + 1, Count == 0 ? timeNanos : FirstNanos);
}

/// <summary>Holds the time from each reading to its anchor to a limit. The readings may come in any order.</summary>
public sealed class LagCheck
{
    /// <summary>How far a clock may run ahead of the validators' before a reading counts as dated after its anchor.</summary>
    public static readonly TimeSpan MaxClockLead = TimeSpan.FromSeconds(60);

    /// <summary>The longest lag allowed, or null for any. It may change from one reading to the next.</summary>
    public TimeSpan? MaxLag { get; set; }

    /// <summary>From a reading to its anchor.</summary>
    public Stretch? Greatest { get; private set; }

    /// <summary>The readings that waited too long.</summary>
    public Tally Late { get; private set; }

    /// <summary>The readings whose times cannot be right. They would otherwise pass any limit.</summary>
    public Tally DatedAfterAnchor { get; private set; }

    /// <summary>Adds a reading.</summary>
    public void Add(long timeNanos, long anchorNanos)
    {
        var lag = new Stretch(timeNanos, anchorNanos);
        Greatest = Greatest?.Nanos >= lag.Nanos ? Greatest : lag;
        Late = MaxLag is { } allowed && lag.Nanos > UnixNanos.From(allowed) ? Late.With(timeNanos) : Late;
        DatedAfterAnchor = lag.Nanos < -UnixNanos.From(MaxClockLead) ? DatedAfterAnchor.With(timeNanos) : DatedAfterAnchor;
    }
}
