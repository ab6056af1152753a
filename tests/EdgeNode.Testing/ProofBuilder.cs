using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Proofs;

namespace EdgeNode.Testing;

/// <summary>A device with no store: it seals, signs and anchors in memory and writes the proof as it goes.</summary>
internal sealed class ProofBuilder : IDisposable
{
    private readonly MemoryStream output = new();
    private readonly BatchCutter cutter = new();
    private readonly string stream;
    private Frontier frontier = new();
    private LogId log;
    private long number;

    public ProofBuilder(MadeUpChain chain, string stream = "fridge", KeyPair? key = null)
    {
        (Chain, this.stream, Key) = (chain, stream, key ?? KeyPair.Generate());
        Writer = new ProofWriter(output, new ProofSubject(1, chain.Network.Magic, Key.ScriptHash, [stream]));
        BeginLog();
    }

    public MadeUpChain Chain { get; }

    public KeyPair Key { get; }

    /// <summary>For records that an honest device would not write.</summary>
    public ProofWriter Writer { get; }

    public ProofBuilder BeginLog(LogId? id = null, long firstNumber = 0)
    {
        (log, frontier, number) = (id ?? LogId.New(Key.ScriptHash), new Frontier(), firstNumber);
        Writer.BeginLog(log);
        return this;
    }

    public Head Head() => Proofs.Head.Sign(Key, log, frontier.Size, frontier.Root);

    /// <summary>Seals the stream's next batch. A hidden one stands in the proof as its hash alone.</summary>
    public ProofBuilder Seal(IReadOnlyList<Channel> channels, IEnumerable<(long TimeNanos, Value[] Values)> rows, TimeOrigin origin = TimeOrigin.SyncedClock, bool hidden = false)
    {
        foreach ((long time, Value[] values) in rows)
        {
            cutter.Add(channels, time, values);
        }

        Batch batch = Batch.Seal(stream, number++, cutter.Cut(origin)!, null);
        if (hidden)
        {
            return Hide(batch.LeafHash);
        }

        frontier.Append(batch.LeafHash);
        Writer.Add(batch);
        return this;
    }

    /// <summary>Seals a batch of some other stream.</summary>
    public ProofBuilder SealOther() => Hide(Hash256.Of(BitConverter.GetBytes(frontier.Size)));

    /// <summary>Anchors the log, beside the heads of some other devices.</summary>
    public ProofBuilder Anchor(long timeNanos, int otherHeads = 0, int otherTransactions = 2, Head? head = null)
    {
        head ??= Head();
        Head[] others = [.. Enumerable.Range(0, otherHeads).Select(_ => head with { Log = LogId.New(default) })];
        Writer.Add(Chain.Anchor([.. others, head], timeNanos, otherTransactions)[^1]);
        return this;
    }

    public ProofBuilder HandOver()
    {
        Writer.AddHandover(Chain.HandOver());
        return this;
    }

    public byte[] Complete()
    {
        Writer.Complete();
        return output.ToArray();
    }

    public void Dispose() => output.Dispose();

    private ProofBuilder Hide(Hash256 leaf)
    {
        frontier.Append(leaf);
        Writer.Add(new Subtree(0, leaf));
        return this;
    }
}
