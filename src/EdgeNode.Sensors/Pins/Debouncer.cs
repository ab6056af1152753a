namespace EdgeNode.Sensors.Pins;

/// <summary>Accepts a level once it has held for some time, so that neither a contact's bounce nor a spike on its cable counts.</summary>
internal sealed class Debouncer : IDisposable
{
    private readonly Lock gate = new();
    private readonly TimeProvider time;
    private readonly TimeSpan hold;
    private readonly Action<bool> changed;
    private readonly ITimer timer;
    private bool seen;
    private bool accepted;
    private long seenAt;

    /// <param name="level">The level now.</param>
    /// <param name="hold">How long a level must last.</param>
    /// <param name="time">The clock.</param>
    /// <param name="changed">Gets each level that is accepted, in order. It must not block.</param>
    public Debouncer(bool level, TimeSpan hold, TimeProvider time, Action<bool> changed)
    {
        seen = level;
        accepted = level;
        this.hold = hold;
        this.time = time;
        this.changed = changed;
        timer = time.CreateTimer(_ => Observe(() => seen), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    /// <summary>Takes the line's level. It is asked for under the lock, so that an older one cannot overtake a newer.</summary>
    public void Observe(Func<bool> read)
    {
        lock (gate)
        {
            long now = time.GetTimestamp();
            bool level = read();
            if (seen != accepted && time.GetElapsedTime(seenAt, now) >= hold)
            {
                accepted = seen;
                changed(accepted);
            }

            if (level != seen)
            {
                (seen, seenAt) = (level, now);
            }

            if (seen != accepted)
            {
                // A timer counts whole milliseconds, and would spin through the last part of one.
                timer.Change(TimeSpan.FromMilliseconds(Math.Ceiling((hold - time.GetElapsedTime(seenAt, now)).TotalMilliseconds)), Timeout.InfiniteTimeSpan);
            }
        }
    }

    public void Dispose() => timer.Dispose();
}
