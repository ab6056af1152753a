using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>The tree of the heads that one transaction anchors: one for a lone device, many for a gateway.</summary>
internal sealed class AnchorTree
{
    public const int MaxHeads = 1 << 20;

    private static readonly FormatTag Tag = new("ENAN", "anchor");

    private readonly IReadOnlyList<Head> heads;
    private readonly List<Hash256[]> levels;

    public AnchorTree(IReadOnlyList<Head> heads)
    {
        ArgumentOutOfRangeException.ThrowIfZero(heads.Count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(heads.Count, MaxHeads);
        this.heads = heads;
        levels = [[.. heads.Select(head => head.LeafHash)]];
        while (levels[^1].Length > 1)
        {
            levels.Add([.. levels[^1].Chunk(2).Select(pair => pair.Length == 2 ? MerkleTree.NodeHash(pair[0], pair[1]) : pair[0])]);
        }
    }

    /// <summary>The anchor transaction's script.</summary>
    public byte[] Script => ScriptFor(levels[^1][0]);

    /// <summary>RET, then one push of the tag and the root: it needs no contract and no system fee, and cannot fault.</summary>
    public static byte[] ScriptFor(Hash256 root) => [0x40, 0x0C, FormatTag.Length + 32, .. Tag.Bytes, .. root.AsSpan()];

    /// <summary>A receipt for each head, once the transaction has been found in a block.</summary>
    public IReadOnlyList<Receipt> Receipts(Anchor anchor) =>
        [.. heads.Select((head, index) => new Receipt(head, new AnchorPath(index, heads.Count, Path(index)), anchor))];

    private List<Hash256> Path(int index)
    {
        List<Hash256> path = [];
        foreach (Hash256[] level in levels)
        {
            if ((index ^ 1) < level.Length)
            {
                path.Add(level[index ^ 1]);
            }

            index >>= 1;
        }

        return path;
    }
}
