using EdgeNode.Codec;
using EdgeNode.Core;

namespace EdgeNode.Pipeline.Recording;

/// <summary>
/// Finds, in each stream that the device's clock dates, the first reading after a step of that clock. NTP slews the wall clock and the
/// monotonic clock alike, so only a step changes the distance between them. One thread uses it.
/// </summary>
internal sealed class ClockSteps(TimeProvider time)
{
    /// <summary>Below the least that ntpd or timesyncd would step.</summary>
    public static readonly TimeSpan SmallestStep = TimeSpan.FromMilliseconds(100);

    /// <summary>How long after a step a reading may still arrive that was dated before it.</summary>
    private static readonly TimeSpan LongestInQueue = TimeSpan.FromSeconds(10);

    private readonly HashSet<string> pastStep = new(StringComparer.Ordinal);
    private (long Timestamp, DateTimeOffset Wall) last = (time.GetTimestamp(), time.GetUtcNow());
    private (long Timestamp, TimeSpan Size)? step;

    /// <summary>Raised with the size of each step that is found.</summary>
    public event Action<TimeSpan>? Stepped;

    public bool BeginsBatch(Reading reading)
    {
        if (reading.Origin is not (TimeOrigin.SyncedClock or TimeOrigin.UnsyncedClock))
        {
            return false;
        }

        Look();
        if (step is not var (at, size) || pastStep.Contains(reading.Stream))
        {
            return false;
        }

        TimeSpan age = last.Wall - UnixNanos.ToTime(reading.TimeNanos);
        bool isFromBefore = (age - size).Duration() < age.Duration() && time.GetElapsedTime(at, last.Timestamp) < LongestInQueue;
        return !isFromBefore && pastStep.Add(reading.Stream);
    }

    private void Look()
    {
        (long timestamp, DateTimeOffset wall) = (time.GetTimestamp(), time.GetUtcNow());
        if (time.GetElapsedTime(timestamp) > SmallestStep / 4)
        {
            // The thread was held up between the two clocks, which would look like a step.
            return;
        }

        TimeSpan size = wall - last.Wall - time.GetElapsedTime(last.Timestamp, timestamp);
        if (size.Duration() >= SmallestStep)
        {
            step = (timestamp, size);
            pastStep.Clear();
            Stepped?.Invoke(size);
        }

        last = (timestamp, wall);
    }
}
