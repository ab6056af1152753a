using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>A stream's tree as far as it has come: its perfect subtrees from left to right, one for each set bit of its size.</summary>
internal sealed class TreeFrontier
{
    private const byte EntryPrefix = 4;

    private readonly List<TreeNode> nodes = [];

    public TreeFrontier(params IEnumerable<TreeNode> fromLeft)
    {
        foreach (TreeNode node in fromLeft)
        {
            Append(node);
        }
    }

    public long Size { get; private set; }

    /// <summary>Returns the nodes that this one completes: itself, then its ancestors by level.</summary>
    /// <exception cref="InvalidDataException">A node of its level cannot come next.</exception>
    public List<TreeNode> Append(TreeNode node)
    {
        if (!Frontier.Fits(node.Level, Size))
        {
            throw new InvalidDataException($"A node of level {node.Level} cannot follow {Size} leaves of a stream.");
        }

        Size += 1L << node.Level;
        List<TreeNode> completed = [node];
        while (nodes.Count > 0 && nodes[^1].Level == node.Level)
        {
            node = TreeNode.Parent(nodes[^1], node);
            nodes.RemoveAt(nodes.Count - 1);
            completed.Add(node);
        }

        nodes.Add(node);
        return completed;
    }

    /// <summary>What a checkpoint holds of the tree. Batches are salted, so the stream's name cannot be guessed from it.</summary>
    public Hash256 EntryHash(string stream) => Hash256.Of(WireWriter.ToArray(writer =>
    {
        writer.WriteByte(EntryPrefix);
        writer.WriteString(stream);
        writer.WriteUInt64((ulong)Size);
        nodes.ForEach(node => node.WriteSummary(writer));
    }));
}
