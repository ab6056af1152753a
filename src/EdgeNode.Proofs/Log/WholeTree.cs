using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>An RFC 6962 tree with all its leaves at hand, of which there is at least one.</summary>
internal sealed class WholeTree
{
    private readonly List<Hash256[]> levels;

    public WholeTree(IEnumerable<Hash256> leaves)
    {
        levels = [[.. leaves]];
        while (levels[^1].Length > 1)
        {
            levels.Add([.. levels[^1].Chunk(2).Select(pair => pair.Length == 2 ? MerkleTree.NodeHash(pair[0], pair[1]) : pair[0])]);
        }
    }

    public Hash256 Root => levels[^1][0];

    public List<Hash256> Path(int index)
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
