using System.Security.Cryptography;

namespace EdgeNode.DevNet;

/// <summary>Neo's Merkle Patricia trie, built whole from its entries. The reference node has it in a plugin that is not a package.</summary>
internal sealed class Trie
{
    private const byte Branch = 0;
    private const byte Extension = 1;
    private const byte Leaf = 2;
    private const byte HashChild = 3;
    private const byte NoChild = 4;
    private const string Digits = "0123456789ABCDEF";

    /// <summary>For each key in hex, the nodes from its leaf up to the root.</summary>
    private readonly Dictionary<string, List<byte[]>> paths = [];

    public Trie(IEnumerable<(byte[] Key, byte[] Value)> entries) => Root = Build([.. entries.Select(entry => new Entry(Convert.ToHexString(entry.Key), entry.Value))], 0)[1..];

    public byte[] Root { get; }

    /// <summary>Null when there is no such key.</summary>
    public byte[]? Prove(byte[] key) => paths.TryGetValue(Convert.ToHexString(key), out List<byte[]>? nodes)
        ? [.. WithLength(key), (byte)nodes.Count, .. nodes.SelectMany(WithLength)]
        : null;

    private static byte[] WithLength(byte[] bytes) => bytes.Length < 0xFD ? [(byte)bytes.Length, .. bytes] : [0xFD, (byte)bytes.Length, (byte)(bytes.Length >> 8), .. bytes];

    /// <summary>Makes the node of entries whose keys agree in so many half-bytes, and gives it as its parent holds it.</summary>
    private byte[] Build(Entry[] entries, int depth)
    {
        if (entries.Length == 0)
        {
            return [NoChild];
        }

        string first = entries[0].Key;
        int shared = entries.Min(entry => entry.Key.AsSpan().CommonPrefixLength(first));
        byte[] node = shared > depth ? [Extension, .. WithLength([.. first[depth..shared].Select(digit => (byte)Digits.IndexOf(digit))]), .. Build(entries, shared)]
            : entries.Length == 1 ? [Leaf, .. WithLength(entries[0].Value)]
            :
            [
                Branch,
                .. Digits.SelectMany(digit => Build([.. entries.Where(entry => entry.Key.Length > depth && entry.Key[depth] == digit)], depth + 1)),
                .. Build([.. entries.Where(entry => entry.Key.Length == depth)], depth),
            ];
        foreach (Entry entry in entries)
        {
            paths.TryAdd(entry.Key, []);
            paths[entry.Key].Add(node);
        }

        return [HashChild, .. SHA256.HashData(SHA256.HashData(node))];
    }

    private sealed record Entry(string Key, byte[] Value);
}
