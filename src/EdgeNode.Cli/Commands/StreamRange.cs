using EdgeNode.Chain;
using EdgeNode.Cli.Shell;

namespace EdgeNode.Cli.Commands;

/// <summary>The readings that a command asks the store for. With no device they are the node's own.</summary>
internal sealed record StreamRange(string Stream, string? Device, long FromNanos, long ToNanos)
{
    public static StreamRange Read(Invocation invocation)
    {
        (long from, long to) = invocation.Range;
        return new StreamRange(invocation.Get(Options.Stream)!, invocation.Get(Options.HeldDevice)?.ToAddress(), from, to);
    }

    public Hash160 DeviceOr(Hash160 own) => Device is null ? own : Hash160.ParseAddress(Device);
}
