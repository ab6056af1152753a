using EdgeNode.Chain;

namespace EdgeNode.Network;

/// <summary>Looks for a transaction in every block that may hold it. A block that is empty, or holds it alone, is not downloaded.</summary>
/// <param name="transaction">What is looked for.</param>
/// <param name="madeAt">The verified height when it was made, so it is in no block up to that.</param>
internal sealed class TransactionSearch(Transaction transaction, uint madeAt)
{
    /// <summary>It cannot be shown to be in a block up to this one.</summary>
    public uint SearchedTo { get; private set; } = madeAt;

    public bool HasExpired => SearchedTo >= transaction.ValidUntilBlock;

    /// <summary>The last block that was passed over because it could not be read.</summary>
    public UnreadableBlockException? Unreadable { get; private set; }

    /// <summary>Such a block, if its bytes seem to hold the transaction.</summary>
    public Header? LostIn { get; private set; }

    /// <summary>Goes on up to the client's tip. Gives the block and the transaction's place in it, once it is found.</summary>
    public async Task<(Block Block, int Index)?> ContinueAsync(LightClient client, CancellationToken cancel)
    {
        // Nothing at or below the trust root could be proved from it.
        SearchedTo = Math.Max(SearchedTo, client.Network.TrustedIndex);
        uint last = Math.Min(client.Tip.Index, transaction.ValidUntilBlock);
        while (SearchedTo < last)
        {
            foreach (Header header in await client.HeadersAsync(SearchedTo + 1, last, cancel))
            {
                Block block = await BlockAsync(client, header, cancel);
                if (block.Ids.ToList().IndexOf(transaction.Hash) is >= 0 and int index)
                {
                    return (block, index);
                }

                SearchedTo = header.Index;
            }
        }

        return null;
    }

    private async Task<Block> BlockAsync(LightClient client, Header header, CancellationToken cancel)
    {
        try
        {
            return header.MerkleRoot == default ? new Block(header, [])
                : header.MerkleRoot == transaction.Hash ? new Block(header, [transaction])
                : await client.BlockAsync(header, cancel);
        }
        catch (UnreadableBlockException error)
        {
            Unreadable = error;
            LostIn = error.Bytes.AsSpan().IndexOf(transaction.SignedPart) >= 0 ? header : LostIn;
            return new Block(header, []);
        }
    }
}
