using System.Numerics;
using System.Security.Cryptography;
using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>The Merkle tree of RFC 6962 with SHA-256, which the log and the tree of heads both use.</summary>
public static class MerkleTree
{
    /// <summary>The hash of a leaf: SHA-256 of a zero byte and the entry.</summary>
    public static Hash256 LeafHash(ReadOnlySpan<byte> entry)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData([0]);
        hash.AppendData(entry);
        return new Hash256(hash.GetHashAndReset());
    }

    /// <summary>The hash of an inner node: SHA-256 of a one byte and both children.</summary>
    public static Hash256 NodeHash(Hash256 left, Hash256 right)
    {
        Span<byte> bytes = stackalloc byte[65];
        bytes[0] = 1;
        left.CopyTo(bytes[1..]);
        right.CopyTo(bytes[33..]);
        return Hash256.Of(bytes);
    }

    /// <summary>The root to which an inclusion path leads, or null when the path does not fit the index and size.</summary>
    public static Hash256? RootFromInclusion(Hash256 leaf, ulong index, ulong size, IReadOnlyList<Hash256> path)
    {
        ArgumentNullException.ThrowIfNull(path);
        if (index >= size)
        {
            return null;
        }

        (Hash256 node, int used) = (leaf, 0);
        for (ulong last = size - 1; last > 0; index >>= 1, last >>= 1)
        {
            // The last node of a level may have no sibling. It then moves up as it is.
            if ((index ^ 1) <= last)
            {
                if (used == path.Count)
                {
                    return null;
                }

                node = (index & 1) == 0 ? NodeHash(node, path[used++]) : NodeHash(path[used++], node);
            }
        }

        return used == path.Count ? node : null;
    }

    /// <summary>Whether a consistency path shows that the newer tree begins with all leaves of the older, which has at least one.</summary>
    public static bool IsConsistent(ulong oldSize, Hash256 oldRoot, ulong newSize, Hash256 newRoot, IReadOnlyList<Hash256> path)
    {
        ArgumentNullException.ThrowIfNull(path);
        if (oldSize == 0 || oldSize >= newSize)
        {
            return oldSize > 0 && oldSize == newSize && path.Count == 0 && oldRoot == newRoot;
        }

        // The path is an inclusion path for the old tree's last perfect subtree, which it omits when that is the whole old tree.
        List<Hash256> nodes = BitOperations.IsPow2(oldSize) ? [oldRoot, .. path] : [.. path];
        int level = BitOperations.TrailingZeroCount(oldSize);
        ulong index = (oldSize - 1) >> level;
        ulong last = (newSize - 1) >> level;
        if (nodes.Count == 0 || RootFromInclusion(nodes[0], index, last + 1, nodes[1..]) != newRoot)
        {
            return false;
        }

        // The siblings to the left make up the rest of the old tree.
        (Hash256 old, int next) = (nodes[0], 1);
        for (; last > 0; index >>= 1, last >>= 1)
        {
            old = (index & 1) == 1 ? NodeHash(nodes[next], old) : old;
            next += (index ^ 1) <= last ? 1 : 0;
        }

        return old == oldRoot;
    }
}
