using EdgeNode.Codec;
using EdgeNode.Core;

namespace EdgeNode.Benchmarks.Store;

/// <summary>Generated readings: ten channels that wander in steps of up to 0.2, with two decimals.</summary>
internal sealed class Signal
{
    public const long StartNanos = 1_700_000_000 * UnixNanos.PerSecond;

    public static readonly Channel[] Channels = [.. Enumerable.Range(0, 10).Select(i => new Channel($"channel_{i}"))];

    private readonly Random random = new(1);
    private readonly long[] levels = [.. Channels.Select((_, i) => 2000L * (i + 1))];

    public Field[] Next() => [.. Channels.Select((channel, i) => new Field(channel, Value.Number(levels[i] += random.Next(-20, 21), 2)))];
}
