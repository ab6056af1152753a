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
