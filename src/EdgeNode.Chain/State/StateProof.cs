namespace EdgeNode.Chain.State;

/// <summary>The nodes of Neo's Merkle Patricia trie on the way from its root to one entry of a contract's storage.</summary>
/// <param name="Key">The contract's id, then its storage key. The maker of the proof chose it, so compare it with the one that is wanted.</param>
/// <param name="Nodes">In any order.</param>
internal sealed record StateProof(byte[] Key, byte[][] Nodes)
{
    public const int MaxKeyBytes = sizeof(int) + 64;
    public const int MaxNodes = 512;
    public const int MaxNodeBytes = 65_535 + 16;

    /// <summary>A branch has a child for each next half-byte, and then this one for a path that ends in it.</summary>
    private const int LastChild = 16;

    private enum NodeType : byte
    {
        Branch,
        Extension,
        Leaf,
        Hash,
        Empty,
    }

    public static StateProof Parse(ReadOnlySpan<byte> bytes) => WireReader.Whole(
        bytes,
        static (ref reader) => new StateProof(reader.ReadVarBytes(MaxKeyBytes).ToArray(), reader.ReadList(MaxNodes, static (ref from) => from.ReadVarBytes(MaxNodeBytes).ToArray())),
        "state proof");

    /// <summary>The value that the trie with this root has for <see cref="Key"/>.</summary>
    /// <exception cref="InvalidDataException">The nodes do not lead from the root to it.</exception>
    public byte[] ValueUnder(Hash256 root)
    {
        Hash256[] hashes = Array.ConvertAll(Nodes, node => Hash256.Of(Hash256.Of(node).AsSpan()));
        ReadOnlySpan<byte> path = Key.SelectMany(octet => (byte[])[(byte)(octet >> 4), (byte)(octet & 15)]).ToArray();

        // No node can hold its own hash or an ancestor's, so the walk ends.
        for (Hash256? next = root; next is { } hash && Array.IndexOf(hashes, hash) is >= 0 and int place;)
        {
            var node = new WireReader(Nodes[place]);
            next = null;
            switch ((NodeType)node.ReadByte())
            {
                case NodeType.Leaf when path.IsEmpty:
                    return node.ReadVarBytes(MaxNodeBytes).ToArray();
                case NodeType.Extension when node.ReadVarBytes(2 * MaxKeyBytes) is var run && path.StartsWith(run):
                    path = path[run.Length..];
                    next = ReadChild(ref node);
                    break;
                case NodeType.Branch:
                    for (int child = 0; child <= (path.IsEmpty ? LastChild : path[0]); child++)
                    {
                        next = ReadChild(ref node);
                    }

                    path = path.IsEmpty ? path : path[1..];
                    break;
            }
        }

        throw new InvalidDataException("The proof does not lead from the state root to its key.");
    }

    private static Hash256? ReadChild(ref WireReader node) => (NodeType)node.ReadByte() switch
    {
        NodeType.Hash => node.ReadHash256(),
        NodeType.Empty => null,
        _ => throw node.Error("A node of the trie has a child of an unknown kind"),
    };
}
