namespace EdgeNode.Chain;

/// <summary>
/// Neo's Merkle tree of transaction ids: a parent is the double SHA-256 of its children, and a last node without a partner
/// pairs with itself. A path therefore proves membership, but neither position nor count.
/// </summary>
internal static class TransactionTree
{
    /// <summary>Enough for <see cref="Block.MaxTransactions"/>.</summary>
    public const int MaxPathLength = 16;

    public static Hash256 Root(IReadOnlyList<Hash256> ids)
    {
        while (ids.Count > 1)
        {
            ids = Parents(ids);
        }

        return ids.Count == 0 ? default : ids[0];
    }

    public static bool Matches(IReadOnlyList<Hash256> ids, Hash256 root) => Root(ids) == root && ids.ToHashSet().Count == ids.Count;

    /// <summary>The siblings of a leaf, from the bottom up.</summary>
    public static Hash256[] Path(IReadOnlyList<Hash256> ids, int index)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)ids.Count, nameof(index));
        var path = new List<Hash256>();
        for (; ids.Count > 1; ids = Parents(ids), index /= 2)
        {
            path.Add(ids[Math.Min(index ^ 1, ids.Count - 1)]);
        }

        return [.. path];
    }

    /// <summary>The root that a path leads to. Bit <c>i</c> of the index says whether sibling <c>i</c> is on the left.</summary>
    public static Hash256 RootFromPath(Hash256 id, int index, IReadOnlyList<Hash256> path)
    {
        if (path.Count > MaxPathLength || index >> path.Count != 0)
        {
            throw new InvalidDataException($"A path of {path.Count} hashes cannot lead to transaction {index} of a block.");
        }

        foreach (Hash256 sibling in path)
        {
            id = (index & 1) == 0 ? Parent(id, sibling) : Parent(sibling, id);
            index >>= 1;
        }

        return id;
    }

    private static Hash256[] Parents(IReadOnlyList<Hash256> level)
    {
        var parents = new Hash256[(level.Count + 1) / 2];
        for (int i = 0; i < parents.Length; i++)
        {
            parents[i] = Parent(level[2 * i], level[Math.Min((2 * i) + 1, level.Count - 1)]);
        }

        return parents;
    }

    private static Hash256 Parent(Hash256 left, Hash256 right)
    {
        Span<byte> pair = stackalloc byte[2 * Hash256.Size];
        left.CopyTo(pair);
        right.CopyTo(pair[Hash256.Size..]);
        Hash256 inner = Hash256.Of(pair);
        return Hash256.Of(inner.AsSpan());
    }
}
