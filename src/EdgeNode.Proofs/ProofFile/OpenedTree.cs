using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>One stream's tree in one log, as a proof rebuilds it from the leaves that it shows and the nodes that it leaves closed.</summary>
internal sealed class OpenedTree(string stream)
{
    private readonly TreeFrontier frontier = new();
    private Hash256 declarationHash;
    private long? lastNumber;

    /// <summary>What only a checkpoint can bear out, and is refused unless the next head has one.</summary>
    private ProofException? unproved;

    public string Stream => stream;

    public Statement? Declaration { get; private set; }

    public List<TreeNode> Closed { get; } = [];

    /// <summary>How many of the closed nodes come before the first batch.</summary>
    public int? ClosedBeforeFirstBatch { get; private set; }

    /// <summary>Whether the last head followed a checkpoint that holds this tree.</summary>
    public bool IsCheckpointed { get; private set; }

    /// <summary>The index of the first anchor that did.</summary>
    public int? FirstCheckpointAnchor { get; private set; }

    public bool HasBatch => lastNumber is not null;

    public Hash256 EntryHash => frontier.EntryHash(stream);

    public void Declare(Batch batch, Statement declaration)
    {
        (Declaration, declarationHash) = (declaration, batch.LeafHash);
        unproved ??= new ProofException(ProofFault.Changed, "A declaration is not borne out by the anchor of the first readings under it.");
    }

    public void Close(TreeNode node)
    {
        frontier.Append(node);
        Closed.Add(node);
    }

    public void AddEvent(Batch batch, Statement statement) => frontier.Append(TreeNode.Leaf(batch.LeafHash, default, statement.FromNanos, statement.ToNanos));

    /// <summary>Returns the refusal that is due, if the batch does not follow the one before.</summary>
    /// <param name="batch">The batch.</param>
    /// <param name="span">Its rows.</param>
    /// <param name="isInLaterLog">A proof may begin anywhere in its first log, but it enters each later one at the stream's first batch.</param>
    public ProofException? AddBatch(Batch batch, RowSpan span, bool isInLaterLog)
    {
        long? expected = lastNumber + 1 ?? (isInLaterLog ? 0 : null);
        ProofException? missing = expected is null || batch.Number == expected
            ? null
            : new ProofException(ProofFault.MissingBatch, $"Batch {expected} is missing: batch {batch.Number} stands in its place.");
        unproved ??= missing;
        lastNumber = batch.Number;
        ClosedBeforeFirstBatch ??= Closed.Count;
        frontier.Append(TreeNode.Leaf(batch.LeafHash, declarationHash, span.EarliestNanos, span.LatestNanos));
        return missing;
    }

    /// <summary>Called at each head.</summary>
    public void Settle(bool isCheckpointed, int anchor)
    {
        if (unproved is not null && !isCheckpointed)
        {
            throw unproved;
        }

        unproved = null;
        IsCheckpointed = isCheckpointed;
        FirstCheckpointAnchor ??= isCheckpointed ? anchor : null;
    }
}
