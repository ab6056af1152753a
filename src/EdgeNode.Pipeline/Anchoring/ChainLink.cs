using System.Text.Json.Nodes;
using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Network;
using EdgeNode.Network.Peers;
using EdgeNode.Proofs;
using EdgeNode.Storage;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Pipeline.Anchoring;

/// <summary>The node's light client, joined to the store. It dials only when it is asked something.</summary>
internal sealed class ChainLink(Store store, NetworkFile network, ILogger log) : INodePart, IDisposable
{
    private const string ForkRemedy = "'edgenode status --json' has both headers. Once the network has settled, choose a newer root with 'edgenode chain trust'.";

    private readonly Lock gate = new();
    private LightClient? client;

    public NetworkFile Network => network;

    public StoredChain Stored { get; } = new(store, network);

    /// <summary>Made at first use, since that reads the store.</summary>
    public LightClient Client
    {
        get
        {
            lock (gate)
            {
                return client ??= Open();
            }
        }
    }

    /// <summary>Set once two validly signed headers of one height have been seen, in this run or an earlier one.</summary>
    public Problem? Forked => Fork is { } fork ? new Problem(fork.Description, ForkRemedy) : null;

    private Fork? Fork => Client.Verified.Fork ?? Stored.Fork;

    public static JsonObject ToJson(Header header) => new()
    {
        ["index"] = header.Index,
        ["hash"] = header.Hash.ToString(),
        ["time"] = UnixNanos.Format(header.TimeNanos),
    };

    public Task RunAsync(CancellationToken cancel) => Task.CompletedTask;

    public void Report(Status status)
    {
        try
        {
            AddTip(status, Client.Tip);
            AddPeers(status, Client.Peers.Status);
            if (Fork is { } fork)
            {
                status.Facts["fork"] = new JsonArray(Evidence(fork.First), Evidence(fork.Second));
                status.Problems.Add(Forked!);
            }
        }
        catch (IOException)
        {
            // The store's own report says why it cannot be read.
        }
    }

    public void Dispose() => client?.Dispose();

    private static JsonObject Evidence(Header header)
    {
        JsonObject json = ToJson(header);
        json["base64"] = Convert.ToBase64String(header.ToArray());
        return json;
    }

    private static void AddTip(Status status, Header tip)
    {
        status.Facts["tip"] = ToJson(tip);
        status.Lines.Add(("Chain", tip.Index == 0 ? "not synced yet" : $"verified up to block {tip.Index}, {UnixNanos.Format(tip.TimeNanos)}"));
        status.Metrics.Add(new Metric("chain_height", "The height of the newest verified block.", tip.Index));
    }

    private static void AddPeers(Status status, IReadOnlyList<PeerStatus> peers)
    {
        int connected = peers.Count(peer => peer.IsConnected);
        int failing = peers.Count(peer => peer.Problem is not null);
        status.Facts["peers"] = new JsonArray([.. peers.Select(peer =>
            new JsonObject { ["address"] = peer.Address, ["connected"] = peer.IsConnected, ["height"] = peer.Height, ["problem"] = peer.Problem })]);
        status.Lines.Add(("Peers", peers.Count == 0
            ? "none dialled yet: links are opened when they are needed"
            : $"{peers.Count - failing} of {peers.Count} well when last dialled, {connected} connected now"));
        status.Metrics.Add(new Metric("peers_connected", "Open links to peers. They are closed between anchors.", connected));
        status.Metrics.Add(new Metric("peers_failing", "Peers that failed when last dialled.", failing));
    }

    private LightClient Open()
    {
        var opened = new LightClient(network, Stored.Tip is { } tip ? [.. Stored.Handovers, tip] : Stored.Handovers);
        opened.Advanced += header => store.NoteBlock(new BlockId(header.Index, header.Hash));
        opened.Verified.HandedOver += header => Stored.AddHandovers(header);
        opened.Verified.Forked += fork =>
        {
            log.LogError("{Fork}", fork.Description);
            Stored.KeepFork(fork);
        };
        return opened;
    }
}
