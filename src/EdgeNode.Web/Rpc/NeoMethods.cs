using System.Globalization;
using System.Text.Json.Nodes;
using EdgeNode.Chain;
using EdgeNode.Chain.Inspection;
using EdgeNode.Chain.Scripts;
using EdgeNode.Chain.State;
using EdgeNode.Core;
using EdgeNode.Network;
using EdgeNode.Pipeline.Anchoring;

namespace EdgeNode.Web.Rpc;

/// <summary>What a light node can answer of Neo's own API, in the shape of the reference node. Every header is verified.</summary>
internal sealed class NeoMethods(ChainLink? chain, TimeProvider time, CancellationToken stop)
{
    /// <summary>After this the newest block verified so far is the answer, as it is at a full node that has no peers.</summary>
    public static readonly TimeSpan LongestSync = TimeSpan.FromSeconds(5);

    private readonly uint nonce = (uint)Random.Shared.Next();
    private readonly Lock gate = new();
    private Task? sync;
    private long syncBegan;

    public Method[] All =>
    [
        new("getversion", [], async (_, cancel) => Json.Of(await VersionAsync(cancel))),
        new("getblockcount", [], CountAsync),
        new("getblockheadercount", [], CountAsync),
        new("getbestblockhash", [], async (_, cancel) => Json.Of((await TipAsync(cancel)).Hash.ToString())),
        new("getblockhash", ["index"], async (given, cancel) => Json.Of((await FindAsync(IndexOf(given, "index"), cancel)).Hash.ToString())),
        new("getblockheader", ["block", "verbose"], HeaderAsync),
        new("getconnectioncount", [], _ => Json.Of(Peers.Count(peer => peer.IsConnected))),
        new("getpeers", [], _ => Json.Of(new JsonObject
        {
            ["unconnected"] = Listed(peer => !peer.IsConnected && peer.Problem is null),
            ["bad"] = Listed(peer => !peer.IsConnected && peer.Problem is not null),
            ["connected"] = Listed(peer => peer.IsConnected),
        })),
        new("verifyproof", ["roothash", "proof"], given => Json.Of(VerifyProof(given.RequiredText("roothash"), given.RequiredText("proof")))),
        new("validateaddress", ["address"], given => Json.Of(new JsonObject
        {
            ["address"] = given.RequiredText("address"),
            ["isvalid"] = Hash160.TryParseAddress(given.Text("address"), out _),
        })),
    ];

    private LightClient Client => Require(chain).Client;

    private IReadOnlyList<PeerStatus> Peers => chain?.Client.Peers.Status ?? [];

    /// <exception cref="RpcException">No network is configured.</exception>
    public static ChainLink Require(ChainLink? chain) =>
        chain ?? throw new RpcException(RpcCode.Unavailable, "No network is configured. Choose one with 'edgenode init --network testnet'.");

    private static uint IndexOf(Arguments given, string name) => (uint)(given.Whole(name, 0, uint.MaxValue) ?? throw Arguments.Missing(name));

    /// <summary>The value in Base64. Whether the root is to be trusted is for the caller to know.</summary>
    private static string VerifyProof(string rootHash, string proof)
    {
        try
        {
            return Convert.ToBase64String(StateProof.Parse(Convert.FromBase64String(proof)).ValueUnder(Hash256.Parse(rootHash)));
        }
        catch (Exception error) when (error is InvalidDataException or FormatException)
        {
            throw new RpcException(error is FormatException ? RpcCode.InvalidParams : RpcCode.InvalidProof, error.Message);
        }
    }

    private static RpcException UnknownBlock() => new(RpcCode.UnknownBlock, "Unknown block");

    private async Task<byte[]> CountAsync(Arguments given, CancellationToken cancel) => Json.Of((await TipAsync(cancel)).Index + 1L);

    private async Task<JsonObject> VersionAsync(CancellationToken cancel)
    {
        var version = new JsonObject { ["tcpport"] = 0, ["nonce"] = nonce, ["useragent"] = $"/EdgeNode:{Product.Version}/" };
        if (chain?.Network is not { } network)
        {
            return version;
        }

        Header tip = Client.Tip.Index > 0 ? Client.Tip : await TipAsync(cancel);
        version["protocol"] = new JsonObject
        {
            ["addressversion"] = Hash160.AddressVersion,
            ["network"] = network.Magic,
            ["validatorscount"] = StandardScripts.ReadKeys(tip.Witness.Verification, out _)?.Length ?? 0,
            ["msperblock"] = network.BlockMillis,

            // Headers do not tell these, and clients insist on them. They are the reference node's defaults.
            ["maxtraceableblocks"] = 2_102_400,
            ["maxvaliduntilblockincrement"] = 5_760,
            ["maxtransactionsperblock"] = 512,
            ["memorypoolmaxtransactions"] = 50_000,
            ["initialgasdistribution"] = 52_000_000 * FeePolicy.DatoshiPerGas,
            ["hardforks"] = new JsonArray(),
        };
        return version;
    }

    private async Task<byte[]> HeaderAsync(Arguments given, CancellationToken cancel)
    {
        bool verbose = given.Flag("verbose");
        Header header = given.Plain("block") is { Length: >= 2 * Hash256.Size } hash
            ? await Client.HeaderAsync(Hash256.Parse(hash), cancel) ?? throw UnknownBlock()
            : await FindAsync(IndexOf(given, "block"), cancel);
        if (!verbose)
        {
            return Json.Of(Convert.ToBase64String(header.ToArray()));
        }

        JsonObject json = NodeJsonWriter.Of(header);
        uint later = Math.Max((await TipAsync(cancel)).Index, header.Index) - header.Index;
        json["confirmations"] = later + 1L;
        if (later > 0)
        {
            json["nextblockhash"] = (await FindAsync(header.Index + 1, cancel)).Hash.ToString();
        }

        return Json.Of(json);
    }

    private async Task<Header> FindAsync(uint index, CancellationToken cancel) => await Client.HeaderAsync(index, cancel) ?? throw UnknownBlock();

    /// <summary>However many ask, the peers are asked about once a block.</summary>
    private async Task<Header> TipAsync(CancellationToken cancel)
    {
        LightClient client = Client;
        Task syncing;
        TimeSpan left;
        lock (gate)
        {
            if (sync is null || (sync.IsCompleted && time.GetElapsedTime(syncBegan) >= client.PollInterval))
            {
                sync = client.SyncAsync(stop);
                syncBegan = time.GetTimestamp();
            }

            syncing = sync;
            left = LongestSync - time.GetElapsedTime(syncBegan);
        }

        await syncing.WaitAsync(left > TimeSpan.Zero ? left : TimeSpan.Zero, time, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return client.Tip;
    }

    /// <summary>An RPC server, which has a URL for its address, is no peer in Neo's sense.</summary>
    private JsonArray Listed(Func<PeerStatus, bool> belongs) => new([.. Peers.Where(belongs).Select(peer => peer.Address).Where(address => !address.Contains('/')).Select(address =>
    {
        int colon = address.LastIndexOf(':');
        return new JsonObject { ["address"] = address[..colon].Trim('[', ']'), ["port"] = int.Parse(address[(colon + 1)..], CultureInfo.InvariantCulture) };
    })]);
}
