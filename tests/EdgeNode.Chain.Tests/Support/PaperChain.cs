using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using EdgeNode.Chain.Scripts;

namespace EdgeNode.Chain.Tests.Support;

/// <summary>A chain of any length for mock peers. A block is signed only when it is asked for, by three of four validators.</summary>
/// <param name="height">Its last block.</param>
/// <param name="namedBy">The number of the set that the header at an index names. Left out: always set 0.</param>
internal sealed class PaperChain(uint height, Func<uint, int>? namedBy = null)
{
    private static readonly ConcurrentDictionary<int, KeyPair[]> Sets = [];

    public uint Height { get; set; } = height;

    public uint Magic { get; init; } = 0x7E57;

    /// <summary>Chains that differ in this have the same validators and different blocks.</summary>
    public ulong Nonce { get; init; }

    public Dictionary<uint, Transaction[]> Transactions { get; } = [];

    public static Hash160 Account(int set) => Hash160.Of(Script(set));

    public NetworkFile Network(params MockPeer[] peers) =>
        new("paper", Magic, NetworkFile.Genesis(Account(0))) { Peers = [.. peers.Select(peer => peer.Address)], BlockMillis = 100 };

    public Header HeaderAt(uint index) => BlockAt(index).Header;

    public Block BlockAt(uint index)
    {
        Transaction[] transactions = Transactions.GetValueOrDefault(index, []);
        Hash256 root = TransactionTree.Root([.. transactions.Select(transaction => transaction.Hash)]);
        Header With(Witness witness) => new(default, root, 1_700_000_000_000UL + index, Nonce, index, 0, Account(namedBy?.Invoke(index) ?? 0), witness);
        int signers = namedBy?.Invoke(index - 1) ?? 0;
        byte[] message = Witness.Message(Magic, With(new Witness([], [])).Hash);
        return new Block(With(new Witness(StandardScripts.Invocation(Keys(signers).Take(3).Select(key => key.Signature(message))), Script(signers))), transactions);
    }

    private static byte[] Script(int set) => StandardScripts.Validators([.. Keys(set).Select(key => key.PublicKey)]);

    private static KeyPair[] Keys(int set) => Sets.GetOrAdd(set, _ => [.. Enumerable.Range(0, 4)
        .Select(key => new KeyPair(SHA256.HashData(Encoding.ASCII.GetBytes($"{set}/{key}"))))
        .OrderBy(key => Convert.ToHexString(key.PublicKey.AsSpan(1)), StringComparer.Ordinal)]);
}
