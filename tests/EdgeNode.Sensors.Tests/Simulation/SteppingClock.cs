using System.Collections.Concurrent;
using Microsoft.Extensions.Time.Testing;

namespace EdgeNode.Sensors.Tests.Simulation;

/// <summary>A clock whose wall time can be stepped while its monotonic time and its timers go on.</summary>
internal sealed class SteppingClock(TimeProvider inner) : TimeProvider
{
    public TimeSpan Step { get; set; }

    /// <summary>The first due time of each timer that has been made.</summary>
    public ConcurrentQueue<TimeSpan> Timers { get; } = [];

    public override long TimestampFrequency => inner.TimestampFrequency;

    public static FakeTimeProvider Fake() => new(new DateTimeOffset(2026, 3, 1, 12, 0, 0, TimeSpan.Zero));

    public override DateTimeOffset GetUtcNow() => inner.GetUtcNow() + Step;

    public override long GetTimestamp() => inner.GetTimestamp();

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        ITimer timer = inner.CreateTimer(callback, state, dueTime, period);
        Timers.Enqueue(dueTime);
        return timer;
    }
}
