namespace EdgeNode.Pipeline.Recording;

/// <summary>Falls due a fixed time after it is first started. One thread starts and clears it.</summary>
internal sealed class Deadline : IDisposable
{
    private readonly TimeSpan after;
    private readonly ITimer timer;
    private volatile bool due;
    private bool started;

    public Deadline(TimeProvider time, TimeSpan after, Action wake)
    {
        this.after = after;
        timer = time.CreateTimer(
            _ =>
            {
                due = true;
                wake();
            },
            null,
            Timeout.InfiniteTimeSpan,
            Timeout.InfiniteTimeSpan);
    }

    public bool IsDue => due;

    public void Start()
    {
        if (!started)
        {
            started = timer.Change(after, Timeout.InfiniteTimeSpan);
        }
    }

    public void Clear()
    {
        timer.Change(Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        (started, due) = (false, false);
    }

    public void Dispose() => timer.Dispose();
}
