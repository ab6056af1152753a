namespace EdgeNode.Chain;

/// <summary>A header and its transactions.</summary>
internal sealed class Block(Header header, IReadOnlyList<Transaction> transactions)
{
    public const int MaxTransactions = 65535;

    public Header Header { get; } = header;

    public IReadOnlyList<Transaction> Transactions { get; } = transactions;

    public IReadOnlyList<Hash256> Ids { get; } = [.. transactions.Select(transaction => transaction.Hash)];

    /// <summary>Whether these are the transactions that the header commits to. A repeated one could give the same root, so none may repeat.</summary>
    public bool MatchesMerkleRoot => TransactionTree.Matches(Ids, Header.MerkleRoot);

    public static Block Parse(ReadOnlySpan<byte> bytes) => WireReader.Whole(bytes, Read, "block");

    /// <summary>The header of a block whose transactions are left unread.</summary>
    public static Header ParseHeader(ReadOnlySpan<byte> block)
    {
        var reader = new WireReader(block);
        return Header.Read(ref reader);
    }

    public static Block Read(ref WireReader reader) =>
        new(Header.Read(ref reader), reader.ReadList(MaxTransactions, Transaction.Read, "The number of transactions"));

    public void Write(WireWriter writer)
    {
        Header.Write(writer);
        writer.WriteList(Transactions, static (transaction, to) => transaction.Write(to));
    }

    public byte[] ToArray() => WireWriter.ToArray(Write);
}
