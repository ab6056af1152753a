using EdgeNode.Codec;

namespace EdgeNode.Pipeline.Alarms.Watching;

/// <summary>How a reading came to the alarms.</summary>
internal enum Delivery
{
    /// <summary>It tells how things are now.</summary>
    Live,

    /// <summary>It is part of an old backlog.</summary>
    Late,

    /// <summary>It was read back from the store at the start, and whatever it raised has been raised.</summary>
    Replayed,
}

/// <summary>When a reading was taken, and when and how it arrived.</summary>
/// <param name="TimeNanos">The time that it bears.</param>
/// <param name="UptimeNanos">Its arrival by the monotonic clock, counted from the start. It is negative for one that came before.</param>
/// <param name="Origin">Whose clock dated it.</param>
/// <param name="Delivery">How it came.</param>
internal readonly record struct Arrival(long TimeNanos, long UptimeNanos, TimeOrigin Origin, Delivery Delivery)
{
    public bool IsDatedHere => Origin is TimeOrigin.SyncedClock or TimeOrigin.UnsyncedClock;

    /// <summary>Whether it is known to be no part of an old backlog. Of a stored reading that a sender dated, only its age tells.</summary>
    public bool IsCurrent => Delivery == Delivery.Live || (Delivery == Delivery.Replayed && (IsDatedHere || -UptimeNanos <= BacklogDetector.LateAfterNanos));

    /// <summary>What the clock that dated it shows at a later uptime. So a wrong clock does not change how long anything lasts.</summary>
    public long TimeAt(long uptimeNanos) => long.CreateSaturating((Int128)TimeNanos + uptimeNanos - UptimeNanos);
}

/// <summary>
/// Tells an old backlog from a sender whose clock is behind. Both bear old times, but only the second keeps pace with the time
/// that passes here.
/// </summary>
internal sealed class BacklogDetector
{
    /// <summary>A reading that is no older than this on arrival is live.</summary>
    public const long LateAfterNanos = 300 * UnixNanos.PerSecond;

    private const long ShortestComparisonNanos = 5 * UnixNanos.PerSecond;

    private Arrival? reference;
    private bool keepsPace;

    public Arrival Classify(long timeNanos, TimeOrigin origin, long nowNanos, long uptimeNanos)
    {
        var arrival = new Arrival(timeNanos, uptimeNanos, origin, Delivery.Live);
        if (arrival.IsDatedHere || timeNanos >= nowNanos - LateAfterNanos)
        {
            (reference, keepsPace) = (null, false);
            return arrival;
        }

        Arrival earlier = reference ??= arrival;
        long passed = uptimeNanos - earlier.UptimeNanos;
        Int128 advanced = (Int128)timeNanos - earlier.TimeNanos;
        if (advanced < 0 || advanced > (2 * passed) + ShortestComparisonNanos)
        {
            (reference, keepsPace) = (arrival, false);
        }
        else if (passed >= ShortestComparisonNanos)
        {
            (reference, keepsPace) = (arrival, advanced >= passed / 2);
        }

        return keepsPace ? arrival : arrival with { Delivery = Delivery.Late };
    }
}
