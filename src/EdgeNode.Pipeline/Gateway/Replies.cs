using System.Text;
using System.Threading.Channels;
using EdgeNode.Chain;
using EdgeNode.Mqtt;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Pipeline.Gateway;

/// <summary>What a gateway has to say. Nobody waits for it, and what is lost on the way a device asks for again.</summary>
internal sealed class Replies(BrokerLink link, Topics topics, string gateway, TimeProvider time, ILogger log)
{
    public const int MaxQueued = 65_536;

    /// <summary>A device's backlog would otherwise draw the same reply for each of its messages.</summary>
    private static readonly TimeSpan RepeatPause = TimeSpan.FromSeconds(2);

    // Messages are made as they leave, so that a long queue holds no receipts or handovers of its own.
    private readonly Channel<Func<Message>> queue = Channel.CreateBounded<Func<Message>>(new BoundedChannelOptions(MaxQueued) { FullMode = BoundedChannelFullMode.DropWrite });
    private readonly Dictionary<Hash160, (Reply Reply, long At)> last = [];

    public void Send(Hash160 device, Func<Reply> make) => queue.Writer.TryWrite(() => new Message(topics.Direct(gateway, device.ToAddress()), make().ToBytes()));

    /// <summary>For allowed devices only, and one caller at a time.</summary>
    public void SendUnlessJustSent(Reply reply)
    {
        Hash160 device = reply.Log.Device;
        if (!last.TryGetValue(device, out var before) || before.Reply != reply || time.GetElapsedTime(before.At) >= RepeatPause)
        {
            last[device] = (reply, time.GetTimestamp());
            Send(device, () => reply);
        }
    }

    public void Report(LogFork fork)
    {
        log.LogError("{Summary} The gateway refused it. Both signed heads: {Evidence}", fork.Summary, Encoding.UTF8.GetString(fork.ToJson()));
        Publish(fork);
    }

    public void Publish(LogFork fork) => queue.Writer.TryWrite(() => new Message(topics.Fork(gateway, fork.Device), fork.ToJson()) { Retained = true });

    public async Task RunAsync(CancellationToken cancel)
    {
        await foreach (Func<Message> make in queue.Reader.ReadAllAsync(cancel))
        {
            try
            {
                await link.WhenConnectedAsync(cancel);
                await link.PublishAsync(make(), cancel);
            }
            catch (IOException error)
            {
                log.LogDebug("A reply was not sent: {Cause}", error.Message);
            }
        }
    }
}
