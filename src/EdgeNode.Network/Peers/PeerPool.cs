using System.Net;
using EdgeNode.Chain;

namespace EdgeNode.Network.Peers;

/// <summary>The open links. They are dialled when there is something to ask, and closed when there has been nothing for a while. Thread-safe.</summary>
internal sealed class PeerPool : IDisposable
{
    public const int WantedLinks = 4;

    /// <summary>Peers that are late or behind do not count as wanted links, so that others are dialled beside them, up to this many in all.</summary>
    public const int MaxLinks = 12;

    /// <summary>How far below the verified tip a peer's height may be before it is behind. Heights are only as fresh as the last ping.</summary>
    public const int MaxBlocksBehind = 100;

    private static readonly TimeSpan GetAddrEvery = TimeSpan.FromHours(1);

    private readonly Lock gate = new();
    private readonly List<Peer> open = [];
    private readonly NetworkFile network;
    private readonly RpcClient? rpc;
    private readonly Func<uint> verifiedHeight;
    private readonly AddressBook book;
    private readonly AddressBook rpcBook;
    private readonly Timer idle;
    private long? lastGetAddr;
    private bool disposed;

    public PeerPool(NetworkFile network, RpcClient? rpc, PeerTimeouts timeouts, Func<uint> verifiedHeight)
    {
        (this.network, this.rpc, Timeouts, this.verifiedHeight) = (network, rpc, timeouts, verifiedHeight);
        book = new AddressBook(network.Peers, TimeProvider.System);
        rpcBook = new AddressBook(rpc is null ? [] : [rpc.Name], TimeProvider.System);
        idle = new Timer(_ => CloseAll());
    }

    public PeerTimeouts Timeouts { get; }

    public IReadOnlyList<PeerStatus> Status
    {
        get
        {
            lock (gate)
            {
                Reap();
                return [.. rpcBook.Entries.Concat(book.Entries).Where(entry => entry.LastDial > 0).OrderBy(entry => !entry.IsConfigured).ThenBy(entry => entry.Address, StringComparer.Ordinal)
                    .Select(entry => (entry, Peer: open.Find(peer => peer.Address == entry.Address)))
                    .Select(one => new PeerStatus(
                        one.entry.Address,
                        one.Peer?.IsReady == true,
                        one.Peer?.IsReady == true ? one.Peer.Height : null,
                        one.Peer?.IsOverdue == true ? "It does not answer." : one.entry.Problem))];
            }
        }
    }

    /// <summary>The peers that are open or opening, after dialling what is lacking.</summary>
    /// <param name="done">Addresses that are of no more use to the caller, and are not dialled again for it.</param>
    /// <param name="mayDial">False to make do with those that there are.</param>
    public Peer[] Take(IReadOnlySet<string> done, bool mayDial)
    {
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(disposed, this);
            Reap();
            idle.Change(Timeouts.Linger, Timeout.InfiniteTimeSpan);
            bool Skip(string address) => !mayDial || done.Contains(address) || open.Exists(peer => peer.Address == address);
            if (rpcBook.Next(Skip) is not null)
            {
                Open(new RpcPeer(rpc!, Timeouts));
            }

            while (open.Count < MaxLinks && open.Count(IsWanted) < WantedLinks && book.Next(Skip) is { } address)
            {
                bool asks = book.WantsMore && (lastGetAddr is not { } last || TimeProvider.System.GetElapsedTime(last) > GetAddrEvery);
                Open(new TcpPeer(address, network.Magic, Timeouts, asks ? Learn : null));
            }

            return [.. open];
        }
    }

    public void Served(Peer peer)
    {
        lock (gate)
        {
            BookOf(peer).Served(peer.Address);
        }
    }

    /// <inheritdoc cref="AddressBook.ClearPenalties"/>
    public void ClearPenalties()
    {
        lock (gate)
        {
            Reap();
            book.ClearPenalties();
            rpcBook.ClearPenalties();
        }
    }

    /// <summary>The next request gets fresh links, and other peers if there are any.</summary>
    public void CloseAll()
    {
        lock (gate)
        {
            open.FindAll(peer => peer.IsOverdue).ForEach(peer => peer.Close(new IOException("It did not answer in time.")));
            Reap();
            open.ForEach(peer => peer.Dispose());
            open.Clear();
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            disposed = true;
            idle.Dispose();
            CloseAll();
        }
    }

    private bool IsWanted(Peer peer) => !peer.IsOverdue && (!peer.IsReady || (long)peer.Height + MaxBlocksBehind >= verifiedHeight());

    private AddressBook BookOf(Peer peer) => peer is RpcPeer ? rpcBook : book;

    private void Open(Peer peer)
    {
        open.Add(peer);
        peer.Open();
    }

    private void Reap()
    {
        foreach (Peer peer in open.FindAll(peer => peer.Failure is not null))
        {
            open.Remove(peer);
            BookOf(peer).Failed(peer.Address, peer.Failure!);
        }
    }

    private void Learn(IPAddress teller, IPEndPoint[] named)
    {
        lock (gate)
        {
            lastGetAddr = TimeProvider.System.GetTimestamp();
            book.Learn(teller, named);
        }
    }
}
