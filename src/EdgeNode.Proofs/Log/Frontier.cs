using System.Numerics;
using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>The root of 2^<paramref name="Level"/> consecutive leaves of a log.</summary>
internal readonly record struct Subtree(int Level, Hash256 Hash);

/// <summary>
/// All that is needed to extend a log and to compute its root: the roots of its perfect subtrees from left to right, one
/// for each set bit of its size.
/// </summary>
internal sealed class Frontier
{
    public const int MaxLevel = 48;
    public const long MaxSize = 1L << MaxLevel;

    private readonly List<Subtree> subtrees = [];

    public long Size { get; private set; }

    public IReadOnlyList<Subtree> Subtrees => subtrees;

    public Hash256 Root
    {
        get
        {
            Hash256 root = subtrees.Count == 0 ? Hash256.Of([]) : subtrees[^1].Hash;
            for (int i = subtrees.Count - 2; i >= 0; i--)
            {
                root = MerkleTree.NodeHash(subtrees[i].Hash, root);
            }

            return root;
        }
    }

    /// <summary>The fewest subtrees that cover the leaves from one position up to another, as (level, last leaf).</summary>
    public static IEnumerable<(int Level, long LastLeaf)> Cover(long from, long to)
    {
        while (from < to)
        {
            int level = Math.Min(BitOperations.TrailingZeroCount(from), BitOperations.Log2((ulong)(to - from)));
            from += 1L << level;
            yield return (level, from - 1);
        }
    }

    /// <summary>Whether a subtree of this level can come next, which it can only at a multiple of its own size.</summary>
    public bool Fits(int level) => Fits(level, Size);

    public static bool Fits(int level, long size) => level is >= 0 and < MaxLevel && size % (1L << level) == 0 && size + (1L << level) <= MaxSize;

    /// <summary>Appends a leaf, and returns the nodes that it completes: itself, then its ancestors by level.</summary>
    public List<Hash256> Append(Hash256 leaf) => Append(new Subtree(0, leaf));

    public List<Hash256> Append(Subtree subtree)
    {
        if (!Fits(subtree.Level))
        {
            throw new InvalidOperationException($"A subtree of level {subtree.Level} cannot follow {Size} leaves.");
        }

        Size += 1L << subtree.Level;
        List<Hash256> completed = [subtree.Hash];
        while (subtrees.Count > 0 && subtrees[^1].Level == subtree.Level)
        {
            subtree = new Subtree(subtree.Level + 1, MerkleTree.NodeHash(subtrees[^1].Hash, subtree.Hash));
            subtrees.RemoveAt(subtrees.Count - 1);
            completed.Add(subtree.Hash);
        }

        subtrees.Add(subtree);
        return completed;
    }

    public Frontier Clone()
    {
        var clone = new Frontier { Size = Size };
        clone.subtrees.AddRange(subtrees);
        return clone;
    }

    public void Write(WireWriter writer)
    {
        writer.WriteVarInt((ulong)Size);
        subtrees.ForEach(subtree => writer.WriteHash256(subtree.Hash));
    }

    public static Frontier Read(ref WireReader reader)
    {
        var frontier = new Frontier();
        foreach ((int level, _) in Cover(0, (long)reader.ReadVarInt(MaxSize - 1)))
        {
            frontier.Append(new Subtree(level, reader.ReadHash256()));
        }

        return frontier;
    }
}
