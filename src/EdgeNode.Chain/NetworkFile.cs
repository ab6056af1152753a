using EdgeNode.Chain.Scripts;

namespace EdgeNode.Chain;

/// <summary>A Neo network: its magic, the header that is trusted without proof, and how to reach it.</summary>
public sealed class NetworkFile
{
    internal const int DefaultBlockMillis = 15_000;

    internal NetworkFile(string name, uint magic, Header trustedHeader)
    {
        Name = name;
        Magic = magic;
        TrustedHeader = trustedHeader;
    }

    /// <summary>Neo N3 MainNet, trusted from its genesis block.</summary>
    public static NetworkFile MainNet { get; } = new("mainnet", 860_833_102, Genesis(Hash160.ParseAddress("NVg7LjGcUSrgxgjX3zEgqaksfMaiS8Z6e1")))
    {
        Peers = [.. Enumerable.Range(1, 5).Select(seed => $"seed{seed}.neo.org:10333")],
        Fees = new FeePolicy(100, 3),
        BlockMillis = 3000,
    };

    /// <summary>Neo N3 TestNet T5, trusted from its genesis block.</summary>
    public static NetworkFile TestNet { get; } = new("testnet", 894_710_606, Genesis(Hash160.ParseAddress("NZHf1NJvz1tvELGLWZjhpb3NqZJFFUYpxT")))
    {
        Peers = [.. Enumerable.Range(1, 5).Select(seed => $"seed{seed}t5.neo.org:20333")],
        Fees = new FeePolicy(100, 3),
        BlockMillis = 3000,
    };

    /// <summary>What the file calls the network. Anyone can choose any name: only the magic and the trusted header identify it.</summary>
    public string Name { get; }

    /// <summary>The number that every signature on the network covers.</summary>
    public uint Magic { get; }

    /// <summary>The height of the trusted header.</summary>
    public uint TrustedIndex => TrustedHeader.Index;

    /// <summary>The hash of the trusted header.</summary>
    public Hash256 TrustedHash => TrustedHeader.Hash;

    internal Header TrustedHeader { get; }

    /// <summary>The run from genesis to the validators whom the trusted header names. It is passed on in proofs, and is not trusted here.</summary>
    internal IReadOnlyList<Header> Handovers { get; init; } = [];

    /// <summary>The validators at which the run of <see cref="Handovers"/> begins.</summary>
    internal Hash160 FirstValidators => Handovers.Count > 0 ? Handovers[0].Signer : TrustedHeader.NextConsensus;

    /// <summary>Each is <c>host:port</c>.</summary>
    internal IReadOnlyList<string> Peers { get; init; } = [];

    internal FeePolicy Fees { get; init; } = FeePolicy.Default;

    /// <summary>The expected time between blocks. It only paces polling.</summary>
    internal int BlockMillis { get; init; } = DefaultBlockMillis;

    /// <summary>The public keys of those who sign state roots. They are a second trust root, for which no header vouches.</summary>
    internal IReadOnlyList<byte[]> StateValidators { get; init; } = [];

    internal Uri? Rpc { get; init; }

    /// <summary>Reads the JSON of a network file.</summary>
    /// <exception cref="FormatException">It is not a valid network file.</exception>
    public static NetworkFile Parse(string json) => NetworkFileJson.Read(json);

    /// <summary>The JSON that <see cref="Parse"/> reads.</summary>
    public string ToJson() => NetworkFileJson.Write(this);

    /// <summary>The network that <c>mainnet</c> or <c>testnet</c> names; null for any other text.</summary>
    internal static NetworkFile? BuiltIn(string name) => name switch
    {
        "mainnet" => MainNet,
        "testnet" => TestNet,
        _ => null,
    };

    /// <summary>The first header of any Neo N3 network differs only in the validators that it names.</summary>
    internal static Header Genesis(Hash160 validators) =>
        new(default, default, 1_468_595_301_000, 2_083_236_893, 0, 0, validators, new Witness([], new ScriptBuilder().Push(1).ToArray()));

    /// <summary>The same network, trusted from a later header.</summary>
    internal NetworkFile TrustedFrom(Header header, IReadOnlyList<Header> handovers) =>
        new(Name, Magic, header) { Handovers = handovers, Peers = Peers, Fees = Fees, BlockMillis = BlockMillis, Rpc = Rpc, StateValidators = StateValidators };
}
