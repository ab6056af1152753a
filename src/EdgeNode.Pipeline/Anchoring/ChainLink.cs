using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Network;
using EdgeNode.Proofs;
using EdgeNode.Storage;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Pipeline.Anchoring;

/// <summary>The node's light client, joined to the store. It dials only when it is asked something.</summary>
internal sealed class ChainLink(StoredChain stored, RecordingView recording, ILogger log) : INodePart, IDisposable
{
    private const string ForkRemedy = "'edgenode status --json' has both headers. Once the network has settled, choose a newer root with 'edgenode chain trust'.";

    private static readonly TimeSpan LongestSurvey = TimeSpan.FromSeconds(20);

    private readonly Lock gate = new();
    private LightClient? client;

    public NetworkFile Network => stored.Network;

    public StoredChain Stored => stored;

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

    public Task RunAsync(CancellationToken cancel) => Task.CompletedTask;

    /// <summary>
    /// Stores the handovers since the last anchor that verifiers with newer roots need, and returns the change that notes it.
    /// A receipt holds without them, so peers that fail end the search and nothing else.
    /// </summary>
    public async Task<StateChange> SurveyAsync(Header anchoredIn, CancellationToken cancel)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        timeout.CancelAfter(LongestSurvey);
        try
        {
            await Client.SurveyAsync(Stored.Surveyed, anchoredIn, timeout.Token);
        }
        catch (Exception error) when (error is IOException or OperationCanceledException && !cancel.IsCancellationRequested)
        {
            log.LogInformation("The search for handovers before block {Block} ended early: {Cause}", anchoredIn.Index, error.Message);
        }

        return Stored.KeepSurveyed(anchoredIn.Index);
    }

    /// <summary>The change that records the peers that other peers have named, to go with another commit.</summary>
    public StateChange KeepPeers() => Stored.KeepPeers(Client.Peers.Learned);

    public void Report(Status status)
    {
        try
        {
            AddTip(status, Client.Tip);
            AddPeers(status, Client.Peers.Status);
            if (Fork is { } fork)
            {
                status.Facts.Fork = [Evidence(fork.First), Evidence(fork.Second)];
                status.Problems.Add(Forked!);
            }
        }
        catch (IOException)
        {
            // The store's own report says why it cannot be read.
        }
    }

    public void Dispose() => client?.Dispose();

    private static HeaderFacts Describe(Header header) => new(header.Index, header.Hash.ToString(), UnixNanos.Format(header.TimeNanos));

    private static HeaderFacts Evidence(Header header) => Describe(header) with { Base64 = Convert.ToBase64String(header.ToArray()) };

    private static void AddTip(Status status, Header tip)
    {
        status.Facts.Tip = Describe(tip);
        status.AddLine("Chain", tip.Index == 0 ? "not synced yet" : $"verified up to block {tip.Index}, {UnixNanos.Format(tip.TimeNanos)}");
        status.Metrics.Add(new Metric("chain_height", "The height of the newest verified block.", tip.Index));
    }

    private static void AddPeers(Status status, IReadOnlyList<PeerStatus> peers)
    {
        int connected = peers.Count(peer => peer.IsConnected);
        int failing = peers.Count(peer => peer.Problem is not null);
        status.Facts.Peers = [.. peers.Select(peer => new PeerFacts(peer.Address, peer.IsConnected, peer.Height, peer.Problem))];
        status.AddLine("Peers", peers.Count == 0
            ? "none dialled yet: links are opened when they are needed"
            : $"{peers.Count - failing} of {peers.Count} well when last dialled, {connected} connected now");
        status.Metrics.Add(new Metric("peers_connected", "Open links to peers. They are closed between anchors.", connected));
        status.Metrics.Add(new Metric("peers_failing", "Peers that failed when last dialled.", failing));
    }

    private LightClient Open()
    {
        var opened = new LightClient(Network, Stored.Tip is { } tip ? [.. Stored.Handovers, tip] : Stored.Handovers);
        opened.Peers.Restore(Stored.Peers);
        opened.Advanced += header => recording.NoteBlock(new BlockId(header.Index, header.Hash));
        opened.Verified.HandedOver += header => Stored.AddHandovers(header);
        opened.Verified.Forked += fork =>
        {
            log.LogError("{Fork}", fork.Description);
            Stored.SaveFork(fork);
        };
        return opened;
    }
}
