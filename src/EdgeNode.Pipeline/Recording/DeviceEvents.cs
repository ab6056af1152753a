using EdgeNode.Core;
using EdgeNode.Proofs;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Recording;

/// <summary>Writes the service's start and stop, a restore, and each step of the clock into the log.</summary>
internal sealed class DeviceEvents(StatementView statements, ReadingView store, DeviceClock clock) : INodePart
{
    /// <summary>The clock is corrected by less than this too often for anyone to care.</summary>
    private static readonly TimeSpan SmallestStep = TimeSpan.FromSeconds(2);

    private readonly Wakeup wake = new();
    private long steppedTicks;

    /// <summary>From any thread, without waiting.</summary>
    public void NoteStep(TimeSpan size)
    {
        if (size.Duration() >= SmallestStep)
        {
            Interlocked.Add(ref steppedTicks, size.Ticks);
            wake.Set();
        }
    }

    public async Task RunAsync(CancellationToken cancel)
    {
        if (store.OwnLog is { Ordinal: > 0, Size: 0 })
        {
            Add(EventTypes.Restore, "The device began a new log, as after a restore or damage.", evenIfFirst: true);
        }

        Add(EventTypes.Start, $"EdgeNode {Product.Version} started.");
        while (!cancel.IsCancellationRequested)
        {
            await wake.WaitAsync(cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            var step = new TimeSpan(Interlocked.Exchange(ref steppedTicks, 0));
            if (step != TimeSpan.Zero)
            {
                Add(EventTypes.ClockStep, $"The device's clock was set {(step.Ticks > 0 ? "forward" : "back")} by {Durations.Format(step.Duration())}.");
            }
        }

        Add(EventTypes.Stop, "EdgeNode was stopped.");
    }

    public void Report(Status status)
    {
    }

    /// <summary>A device that has recorded nothing, such as a bare gateway, has nothing to account for and pays for no anchor.</summary>
    private void Add(string type, string text, bool evenIfFirst = false)
    {
        try
        {
            if (evenIfFirst || store.OwnLog.Size > 0)
            {
                statements.AddEvent(Statement.Event(Checkpoint.DeviceTree, clock.NowNanos, type, text));
            }
        }
        catch (IOException)
        {
            // The recorder reports the disk, and the gap in the readings shows in any proof.
        }
    }
}
