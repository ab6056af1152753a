using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Pipeline.Publishing;
using EdgeNode.Proofs;

namespace EdgeNode.Mqtt.Tests.Support;

/// <summary>A device with a key and a log in memory. It can sign what a real one never would.</summary>
internal sealed class SimulatedDevice(KeyPair key)
{
    public const string Stream = "fridge";

    private readonly List<Batch> batches = [];

    public KeyPair Key => key;

    public string Address { get; } = key.Address;

    public LogId Log { get; private init; } = LogId.New(key.ScriptHash);

    /// <summary>Seals batches of a minute of readings each.</summary>
    public SimulatedDevice Seal(int count = 1)
    {
        for (var cutter = new BatchCutter(); count-- > 0;)
        {
            for (int row = 0; row < 6; row++)
            {
                cutter.Add([new Channel("temperature", "°C")], (1_800_000_000L + (60 * batches.Count) + (10 * row)) * UnixNanos.PerSecond, [Value.Number(400 + row, 2)]);
            }

            batches.Add(Batch.Seal(Stream, batches.Count, cutter.Cut(TimeOrigin.SyncedClock)!, null));
        }

        return this;
    }

    /// <summary>The same device and log, wound back to a size.</summary>
    public SimulatedDevice Rewound(int size)
    {
        var twin = new SimulatedDevice(key) { Log = Log };
        twin.batches.AddRange(batches.Take(size));
        return twin;
    }

    /// <summary>The batches from a position to the end, under a fresh head.</summary>
    public BatchMessage From(int position)
    {
        var frontier = new Frontier();
        batches[..position].ForEach(batch => frontier.Append(batch.LeafHash));
        Frontier before = frontier.Clone();
        batches[position..].ForEach(batch => frontier.Append(batch.LeafHash));
        return new BatchMessage(Head.Sign(key, Log, frontier.Size, frontier.Root), before, batches[position..]);
    }
}
