using EdgeNode.Chain;
using EdgeNode.Chain.Scripts;
using EdgeNode.Codec;
using EdgeNode.Proofs;

namespace EdgeNode.Testing;

/// <summary>Validators whose keys the test holds, so that it can make good and forged blocks with no node.</summary>
internal sealed class MadeUpChain
{
    private readonly KeyPair payer = KeyPair.Generate();
    private KeyPair[] validators;

    public MadeUpChain(uint magic = 0x7E57, int validatorCount = 4)
    {
        validators = NewKeys(validatorCount);
        Network = new NetworkFile("made-up", magic, NetworkFile.Genesis(Hash160.Of(Script(validators))));
    }

    public NetworkFile Network { get; }

    /// <summary>The last header's index.</summary>
    public uint Height { get; set; }

    /// <summary>How many signatures the headers from now on lack.</summary>
    public int MissingSignatures { get; set; }

    /// <summary>Hands the chain to new validators, and returns the header that does so.</summary>
    public Header HandOver(long timeNanos = 0)
    {
        KeyPair[] next = NewKeys(validators.Length);
        Header header = NextHeader(default, timeNanos, next);
        validators = next;
        return header;
    }

    /// <summary>Anchors heads in a new block, as the last of its transactions.</summary>
    public IReadOnlyList<Receipt> Anchor(IReadOnlyList<Head> heads, long timeNanos, int otherTransactions = 2)
    {
        var tree = new AnchorTree(heads);
        Transaction[] transactions = [.. Enumerable.Range(0, otherTransactions + 1)
            .Select(i => new Transaction((uint)i, 0, 1_000_000, Height + 100, [new Signer(payer.ScriptHash)], [], i == otherTransactions ? tree.Script : [0x40]))];
        Header header = NextHeader(TransactionTree.Root([.. transactions.Select(transaction => transaction.Hash)]), timeNanos, validators);
        return tree.Receipts(Proofs.Anchor.In(new Block(header, transactions), otherTransactions));
    }

    private Header NextHeader(Hash256 root, long timeNanos, KeyPair[] next)
    {
        Height++;
        Header With(Witness witness) => new(default, root, (ulong)(timeNanos / UnixNanos.PerMillisecond), 0, Height, 0, Hash160.Of(Script(next)), witness);
        byte[] message = Witness.Message(Network.Magic, With(new Witness([], [])).Hash);
        int signers = validators.Length - ((validators.Length - 1) / 3) - MissingSignatures;
        return With(new Witness(StandardScripts.Invocation(validators.Take(signers).Select(key => key.Signature(message))), Script(validators)));
    }

    private static byte[] Script(KeyPair[] keys) => StandardScripts.Validators([.. keys.Select(key => key.PublicKey)]);

    private static KeyPair[] NewKeys(int count) =>
        [.. Enumerable.Range(0, count).Select(_ => KeyPair.Generate()).OrderBy(key => Convert.ToHexString(key.PublicKey.AsSpan(1)), StringComparer.Ordinal)];
}
