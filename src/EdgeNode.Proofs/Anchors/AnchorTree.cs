using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>The tree of the heads that one transaction anchors: one for a lone device, many for a gateway.</summary>
internal sealed class AnchorTree
{
    public const int MaxHeads = 1 << 20;

    private static readonly FormatTag Tag = new("ENAN", "anchor");

    private readonly IReadOnlyList<Head> heads;
    private readonly WholeTree tree;

    public AnchorTree(IReadOnlyList<Head> heads)
    {
        ArgumentOutOfRangeException.ThrowIfZero(heads.Count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(heads.Count, MaxHeads);
        this.heads = heads;
        tree = new WholeTree(heads.Select(head => head.LeafHash));
    }

    /// <summary>The anchor transaction's script.</summary>
    public byte[] Script => ScriptFor(tree.Root);

    /// <summary>RET, then one push of the tag and the root: it needs no contract and no system fee, and cannot fault.</summary>
    public static byte[] ScriptFor(Hash256 root) => [0x40, 0x0C, FormatTag.Length + 32, .. Tag.Bytes, .. root.AsSpan()];

    /// <summary>A receipt for each head, once the transaction has been found in a block.</summary>
    public IReadOnlyList<Receipt> Receipts(Anchor anchor) =>
        [.. heads.Select((head, index) => new Receipt(head, new AnchorPath(index, heads.Count, tree.Path(index)), anchor))];
}
