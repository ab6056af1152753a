using EdgeNode.Codec;

namespace EdgeNode.Pipeline.Alarms.Watching;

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

        reference ??= arrival;
        Arrival earlier = reference.Value;
        long passedNanos = uptimeNanos - earlier.UptimeNanos;
        Int128 advancedNanos = (Int128)timeNanos - earlier.TimeNanos;
        if (advancedNanos < 0 || advancedNanos > (2 * passedNanos) + ShortestComparisonNanos)
        {
            (reference, keepsPace) = (arrival, false);
        }
        else if (passedNanos >= ShortestComparisonNanos)
        {
            (reference, keepsPace) = (arrival, advancedNanos >= passedNanos / 2);
        }

        return keepsPace ? arrival : arrival with { Delivery = Delivery.Late };
    }
}
