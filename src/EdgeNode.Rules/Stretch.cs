namespace EdgeNode.Rules;

/// <summary>The time from one moment to a later one, each in nanoseconds since 1970 UTC.</summary>
/// <param name="StartNanos">The first moment.</param>
/// <param name="EndNanos">The last moment.</param>
public readonly record struct Stretch(long StartNanos, long EndNanos)
{
    /// <summary>Its length.</summary>
    public long Nanos => long.CreateSaturating((Int128)EndNanos - StartNanos);

    /// <summary>Whether a time lies in it. Both ends count.</summary>
    public bool Contains(long timeNanos) => timeNanos >= StartNanos && timeNanos <= EndNanos;

    /// <summary>How much of some stretches lies in this one.</summary>
    internal long NanosCoveredBy(List<Stretch> stretches)
    {
        long nanos = 0;
        foreach (Stretch other in stretches)
        {
            var shared = new Stretch(Math.Max(other.StartNanos, StartNanos), Math.Min(other.EndNanos, EndNanos));
            nanos += Math.Max(0, shared.Nanos);
        }

        return nanos;
    }
}
