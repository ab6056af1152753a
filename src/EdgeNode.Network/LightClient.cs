using EdgeNode.Chain;
using EdgeNode.Network.Peers;

namespace EdgeNode.Network;

/// <summary>
/// Follows a chain by skipping: a header that trusted validators signed is trusted however far ahead it is, and where others
/// signed, the handover to them is found by bisection. Whatever it returns is verified. It fails with <see cref="IOException"/>. Thread-safe.
/// </summary>
internal sealed class LightClient : IDisposable
{
    private long headersFetched;
    private uint announced;

    public LightClient(NetworkFile network, IEnumerable<Header> stored, PeerTimeouts? timeouts = null)
    {
        Network = network;
        Verified = new VerifiedHeaders(network, stored);
        Rpc = network.Rpc is { } address ? new RpcClient(address) : null;
        Peers = new PeerPool(network, Rpc, timeouts ?? PeerTimeouts.Default, () => Tip.Index);
        announced = Tip.Index;
    }

    /// <summary>Raised when a sync has reached a new tip.</summary>
    public event Action<Header>? Advanced;

    public NetworkFile Network { get; }

    public VerifiedHeaders Verified { get; }

    public PeerPool Peers { get; }

    public RpcClient? Rpc { get; }

    public Header Tip => Verified.Tip;

    public long HeadersFetched => Interlocked.Read(ref headersFetched);

    /// <summary>How often to look for a new block. At the slowest, the pings still keep the links open.</summary>
    public TimeSpan PollInterval => TimeSpan.FromMilliseconds(Math.Clamp(Network.BlockMillis, 50, 5000));

    /// <summary>Goes to the highest header that a peer can show, without waiting for the slowest third of them.</summary>
    public Task<Header> SyncAsync(CancellationToken stop) => SyncAsync(Audience.TwoThirds, stop);

    /// <summary>Syncs with all peers that are not late, and looks for a fork at the tip. The caller must check <see cref="VerifiedHeaders.Fork"/>.</summary>
    public async Task<Header> SyncAndCompareAsync(CancellationToken stop)
    {
        try
        {
            await CompareAsync(await SyncAsync(Audience.All, stop), stop);
        }
        catch (IOException) when (Verified.Fork is not null)
        {
            // The fork is the cause, and the caller reports that.
        }

        return Tip;
    }

    /// <summary>Asks every peer for its header at the same height. One that differs and is validly signed sets <see cref="VerifiedHeaders.Fork"/>.</summary>
    public Task CompareAsync(Header header, CancellationToken stop) => header.Index <= Network.TrustedIndex
        ? Task.CompletedTask
        : Peers.AskAsync(Audience.All, 0, async peer => peer.Height >= header.Index ? await VerifyAsync(peer, await FetchAsync(peer, header.Index)) : header, stop);

    /// <summary>Null when the chain is not that long.</summary>
    public async Task<Header?> HeaderAsync(uint index, CancellationToken stop) =>
        index > Tip.Index && index > (await SyncAsync(stop)).Index ? null : (await HeadersAsync(index, index, stop))[0];

    /// <summary>Null when the peer that is asked knows no such block.</summary>
    public async Task<Header?> HeaderAsync(Hash256 hash, CancellationToken stop) => Verified.Find(hash) ?? await Peers.AskAsync(
        Audience.One,
        0,
        async peer => await peer.HeaderAsync(hash) is not { } header ? null
            : header.Hash == hash ? await VerifyAsync(peer, header)
            : throw new InvalidDataException("It sent another block than the one asked for."),
        stop);

    /// <summary>Consecutive headers: the first, and as many of those up to the last as one request gives.</summary>
    public async Task<IReadOnlyList<Header>> HeadersAsync(uint first, uint last, CancellationToken stop)
    {
        if (Verified.Find(first) is { } known)
        {
            return [known];
        }

        int count = (int)Math.Min(Peer.MaxHeadersPerRequest, last - first + 1L);
        if (count > 1 && Verified.Find(first + (uint)count - 1) is not null)
        {
            count--;
        }

        return await Peers.AskAsync(
            Audience.One,
            first,
            async peer =>
            {
                var headers = new List<Header>();
                foreach (Header header in await FetchAsync(peer, first, count))
                {
                    headers.Add(await VerifyAsync(peer, header));
                }

                return headers;
            },
            stop);
    }

    /// <summary>The transactions under a verified header. The block has that header, not the peer's copy, whose witness nobody has checked.</summary>
    /// <exception cref="UnreadableBlockException">No peer sent transactions that can be read.</exception>
    public Task<Block> BlockAsync(Header header, CancellationToken stop) => Peers.AskAsync(
        Audience.One,
        header.Index,
        async peer =>
        {
            byte[] sent = await peer.BlockAsync(header.Index);
            Header theirs = Block.ParseHeader(sent);
            if (theirs.Index == header.Index && theirs.Hash != header.Hash)
            {
                await VerifyAsync(peer, theirs); // It may be the other half of a fork.
            }

            return new Block(header, ReadTransactions(header.Index, sent)) is { MatchesMerkleRoot: true } block
                ? block
                : throw new InvalidDataException($"It sent transactions that are not those of block {header.Index}.");
        },
        stop);

    /// <summary>Sends to all peers at once, and completes when two thirds have read it. An RPC server's refusal may come later.</summary>
    public Task BroadcastAsync(Transaction transaction, Action<string> refused, CancellationToken stop) => Peers.AskAsync(
        Audience.TwoThirds,
        0,
        async peer =>
        {
            if (await peer.SendAsync(transaction) is { } reason)
            {
                refused($"{peer.Address} says: {reason}");
            }

            return true;
        },
        stop);

    public void Dispose()
    {
        Peers.Dispose();
        Rpc?.Dispose();
    }

    private static IReadOnlyList<Transaction> ReadTransactions(uint index, byte[] block)
    {
        try
        {
            return Block.Parse(block).Transactions;
        }
        catch (InvalidDataException error)
        {
            throw new UnreadableBlockException(index, block, error);
        }
    }

    private async Task<Header> SyncAsync(Audience audience, CancellationToken stop)
    {
        await Peers.AskAsync(audience, 0, peer => peer.PingAsync(), stop);
        await Peers.AskAsync(Audience.One, 0, async peer => peer.Height > Tip.Index ? await VerifyAsync(peer, await FetchAsync(peer, peer.Height)) : Tip, stop);
        Header tip = Tip;
        if (Interlocked.Exchange(ref announced, tip.Index) < tip.Index)
        {
            Advanced?.Invoke(tip);
        }

        return tip;
    }

    private async Task<Header> FetchAsync(Peer peer, uint index) => (await FetchAsync(peer, index, 1))[0];

    private async Task<Header[]> FetchAsync(Peer peer, uint first, int count)
    {
        Header[] headers = await peer.HeadersAsync(first, count);
        Interlocked.Add(ref headersFetched, headers.Length);
        return headers.Length > 0 && headers.Index().All(sent => sent.Item.Index == first + sent.Index)
            ? headers
            : throw new InvalidDataException("It sent other headers than those asked for.");
    }

    /// <summary>
    /// Verifies a header, learning from the same peer whatever handovers lead to its signers. Every header on the stack is by
    /// validators not yet trusted, and each is below the one under it, so what one bisection has seen narrows the next.
    /// </summary>
    private async Task<Header> VerifyAsync(Peer peer, Header target)
    {
        if (Verified.Find(target.Index) is { } known && known.Hash == target.Hash)
        {
            return known;
        }

        var unproven = new Stack<Header>([target]);
        while (unproven.TryPeek(out Header? header))
        {
            uint below = Verified.Trusts(header.Signer) ? header.Index - 1 : Verified.Below(header.Index)
                ?? throw new IOException($"Block {header.Index} is older than the trust root and has other signers, so it cannot be verified.");
            if (header.Index - below > 1)
            {
                unproven.Push(await FetchAsync(peer, below + ((header.Index - below) / 2)));
            }
            else if (Verified.Add(unproven.Pop()) is { IsValid: false } refusal)
            {
                throw new InvalidDataException($"It sent a forged header for block {header.Index}: {refusal.Cause}.");
            }
            else if (unproven.Count > 0 && Verified.Fork is { } fork)
            {
                throw new IOException(fork.Description);
            }
        }

        return target;
    }
}
