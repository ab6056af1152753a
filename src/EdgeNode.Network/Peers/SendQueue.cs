using System.Threading.Channels;
using EdgeNode.Network.Messages;

namespace EdgeNode.Network.Peers;

/// <summary>What waits to be written to one peer. Requests and replies go ahead of broadcasts.</summary>
internal sealed class SendQueue
{
    public const int MaxFrames = 64;

    private readonly Channel<(bool IsBroadcast, long Number, byte[] Bytes)> waiting =
        Channel.CreateUnboundedPrioritized(new UnboundedPrioritizedChannelOptions<(bool IsBroadcast, long Number, byte[] Bytes)>
        {
            Comparer = Comparer<(bool IsBroadcast, long Number, byte[] Bytes)>.Create((a, b) => (a.IsBroadcast, a.Number).CompareTo((b.IsBroadcast, b.Number))),
        });

    private long added;

    /// <exception cref="IOException">The queue is full.</exception>
    public void Add(Frame frame) => Add(false, frame.ToArray());

    /// <summary>The frames stay together and in order.</summary>
    public void AddBroadcast(params Frame[] frames) => Add(true, [.. frames.SelectMany(frame => frame.ToArray())]);

    public async Task WriteToAsync(Stream stream, CancellationToken stop)
    {
        await foreach ((_, _, byte[] bytes) in waiting.Reader.ReadAllAsync(stop))
        {
            await stream.WriteAsync(bytes, stop);
        }
    }

    private void Add(bool isBroadcast, byte[] bytes)
    {
        if (waiting.Reader.Count >= MaxFrames || !waiting.Writer.TryWrite((isBroadcast, Interlocked.Increment(ref added), bytes)))
        {
            throw new IOException("It does not read what it is sent.");
        }
    }
}
