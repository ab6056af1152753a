using System.Threading.Channels;

namespace EdgeNode.Core;

/// <summary>Wakes one loop. Any number of calls before it looks again count as one.</summary>
internal sealed class Wakeup
{
    private readonly Channel<bool> due = Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });

    public void Set() => due.Writer.TryWrite(true);

    public async Task WaitAsync(CancellationToken cancel) => await due.Reader.ReadAsync(cancel);

    /// <summary>Waits no longer than a time, which may be infinite.</summary>
    public async Task WaitAsync(TimeSpan timeout, TimeProvider time, CancellationToken cancel)
    {
        using ITimer timer = time.CreateTimer(_ => Set(), null, timeout, Timeout.InfiniteTimeSpan);
        await WaitAsync(cancel);
    }
}
