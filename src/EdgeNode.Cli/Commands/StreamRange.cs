using EdgeNode.Chain;
using EdgeNode.Cli.Shell;

namespace EdgeNode.Cli.Commands;

/// <summary>The readings that a command asks the store for. With no device they are the node's own.</summary>
internal sealed record StreamRange(string Stream, string? Device, long FromNanos, long ToNanos)
{
    public static StreamRange Read(Invocation invocation, string stream)
    {
        TimeRange range = RangeOptions.Read(invocation, () => invocation.Folder.ReadConfiguration().Node.Declarations.Zone ?? TimeZoneInfo.Utc);
        if (range.Caution is { } caution)
        {
            Terminal.Notice(caution);
        }

        return new StreamRange(stream, invocation.Get(Options.HeldDevice)?.ToAddress(), range.FromNanos ?? long.MinValue, range.ToNanos ?? long.MaxValue);
    }

    public Hash160 DeviceOr(Hash160 own) => Device is null ? own : Hash160.ParseAddress(Device);
}
