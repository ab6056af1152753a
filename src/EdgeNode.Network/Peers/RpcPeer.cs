using EdgeNode.Chain;

namespace EdgeNode.Network.Peers;

/// <summary>An RPC server in the place of a peer, for where P2P is firewalled. What it sends is verified like any peer's.</summary>
internal sealed class RpcPeer(RpcClient rpc, PeerTimeouts timeouts) : Peer(rpc.Name, timeouts)
{
    public override Task<uint> PingAsync() => AskAsync(RefreshAsync);

    // One at a time, so that a long run does not look like a late answer.
    public override Task<Header[]> HeadersAsync(uint first, int count) => AskAsync<Header[]>(async () => [await rpc.HeaderAsync(first, Closing)]);

    public override Task<byte[]> BlockAsync(uint index) => AskAsync(() => rpc.BlockAsync(index, Closing));

    public override Task<Header?> HeaderAsync(Hash256 hash) => AskAsync(() => rpc.HeaderAsync(hash, Closing));

    public override Task<string?> SendAsync(Transaction transaction) => AskAsync(() => rpc.SendAsync(transaction, Closing));

    protected override Task ConnectAsync() => RefreshAsync();

    private async Task<uint> RefreshAsync() => Height = await rpc.HeightAsync(Closing);
}
