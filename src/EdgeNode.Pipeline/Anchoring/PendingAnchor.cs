using EdgeNode.Chain;
using EdgeNode.Network;
using EdgeNode.Proofs;

namespace EdgeNode.Pipeline.Anchoring;

/// <summary>An anchor transaction that is stored and may have been sent. No other is made until it is found or has expired.</summary>
/// <param name="transaction">Signed.</param>
/// <param name="madeAt">The verified height when it was made, so it is in no block up to that.</param>
/// <param name="heads">What it anchors.</param>
internal sealed class PendingAnchor(Transaction transaction, uint madeAt, IReadOnlyList<Head> heads)
{
    private static readonly FormatTag Tag = new("ENPA", "pending anchor");

    public Transaction Transaction => transaction;

    public uint MadeAt { get; } = madeAt;

    public IReadOnlyList<Head> Heads => heads;

    public TransactionSearch Search { get; } = new(transaction, madeAt);

    public static PendingAnchor Read(ref WireReader reader)
    {
        Tag.Read(ref reader);
        return new PendingAnchor(Transaction.Read(ref reader), reader.ReadUInt32(), reader.ReadList(AnchorTree.MaxHeads, Head.Read));
    }

    public void Write(WireWriter writer)
    {
        Tag.Write(writer);
        transaction.Write(writer);
        writer.WriteUInt32(MadeAt);
        writer.WriteList(heads, static (head, to) => head.Write(to));
    }

    /// <summary>Looks through the blocks that may hold it, up to the client's tip.</summary>
    public async Task<Anchor?> SearchAsync(LightClient client, CancellationToken cancel) =>
        await Search.ContinueAsync(client, cancel) is var (block, index) ? Anchor.In(block, index) : null;
}
