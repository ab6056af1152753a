using EdgeNode.Proofs;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Proving;

/// <summary>Writes one tree of a proof from left to right: closed nodes where it lies outside the range, and room for the leaves that are shown.</summary>
/// <param name="tree">The tree in the store.</param>
/// <param name="number">Its number in the proof.</param>
/// <param name="request">The range.</param>
internal sealed class TreeOpener(TreeView tree, int number, ProofRequest request)
{
    private long written;
    private long? declaration;

    public TreeView Tree => tree;

    public int Number => number;

    /// <summary>The positions of the leaves that meet the range and are not among some batches. They are the events.</summary>
    public IEnumerable<long> EventsBeside(IEnumerable<long> batches, long endPosition)
    {
        long from = 0;
        foreach (long position in batches.Append(endPosition))
        {
            long to = tree.CountBefore(position, from);
            foreach ((long leaf, TreeNode node) in NodesBetween(from, to))
            {
                if (node.Level == 0 && leaf >= tree.FirstHeld && node.Overlaps(request.FromNanos, request.ToNanos))
                {
                    yield return tree.PositionOf(leaf);
                }
            }

            from = to + 1;
        }
    }

    /// <summary>Writes as closed nodes all leaves before a position that are not written yet.</summary>
    public void CloseUpTo(long position, ProofWriter writer)
    {
        long count = tree.CountBefore(position, written);
        foreach ((_, TreeNode node) in NodesBetween(written, count))
        {
            writer.AddClosed(number, node);
        }

        written = count;
    }

    /// <summary>Makes room for the leaf at a position, which the caller writes.</summary>
    public void Show(long position, ProofWriter writer)
    {
        CloseUpTo(position, writer);
        written++;
    }

    /// <summary>Writes the declaration of the batch at a position, if it is new. Returns whether it was.</summary>
    public bool Declare(long position, ProofWriter writer)
    {
        if (tree.DeclarationAt(position) is not { } inForce || inForce == declaration)
        {
            return false;
        }

        declaration = inForce;
        writer.AddDeclaration(tree.ReadDeclaration(inForce));
        return true;
    }

    private IEnumerable<(long FirstLeaf, TreeNode Node)> NodesBetween(long from, long to) => Frontier.Cover(from, to).SelectMany(part =>
    {
        long first = part.LastLeaf + 1 - (1L << part.Level);
        return Split(first, tree.Node(part.Level, first) ?? throw new IOException($"The store lacks a part of the tree of '{tree.Stream}'. Run 'edgenode audit', or use --format 1."));
    });

    /// <summary>A node, opened for as long as it meets the range and the store has its children.</summary>
    private IEnumerable<(long FirstLeaf, TreeNode Node)> Split(long first, TreeNode node)
    {
        long middle = first + (1L << node.Level >> 1);
        return node.Level > 0 && node.Overlaps(request.FromNanos, request.ToNanos) && tree.Node(node.Level - 1, first) is { } left && tree.Node(node.Level - 1, middle) is { } right
            ? Split(first, left).Concat(Split(middle, right))
            : [(first, node)];
    }
}
