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

    /// <summary>A node that prunes keeps at least about this many blocks. It is silent when asked for older ones.</summary>
    public const int RecentBlocks = 10_000;

    private static readonly TimeSpan GetAddrEvery = TimeSpan.FromHours(1);

    /// <summary>A link to a peer that announces costs data while it is idle. This still outlasts the slowest polling.</summary>
    private static readonly TimeSpan LongestAnnouncingLinger = TimeSpan.FromSeconds(6);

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
        this.network = network;
        this.rpc = rpc;
        this.verifiedHeight = verifiedHeight;
        Timeouts = timeouts;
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
                RemoveFailed();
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

    /// <inheritdoc cref="AddressBook.Learned"/>
    public string[] Learned => AfterRemovingFailed(() => book.Learned.ToArray());

    /// <inheritdoc cref="AddressBook.Restore"/>
    public void Restore(IEnumerable<string> learned)
    {
        lock (gate)
        {
            book.Restore(learned);
        }
    }

    /// <inheritdoc cref="AddressBook.ToRedial"/>
    public string[] ToRedial(TimeSpan within) => AfterRemovingFailed(() => book.ToRedial(within).ToArray());

    /// <summary>Whether a peer might have pruned what a request needs. One that names no height may reach back to the verified tip.</summary>
    public bool IsOld(uint height, Peer peer) => peer.Height > (long)(height > 0 ? height : verifiedHeight()) + RecentBlocks;

    /// <summary>The peers that are open or opening, after dialling what is lacking.</summary>
    /// <param name="done">Addresses that are of no more use to the caller, and are not dialled again for it.</param>
    /// <param name="mayDial">False to make do with those that there are.</param>
    /// <param name="wantsArchive">Whether to go on dialling, one at a time, until there is an archival node.</param>
    public Peer[] Take(IReadOnlySet<string> done, bool mayDial, bool wantsArchive)
    {
        lock (gate)
        {
            ObjectDisposedException.ThrowIf(disposed, this);
            RemoveFailed();
            bool isShortened = Timeouts.Linger > LongestAnnouncingLinger && open.Exists(peer => peer.Announces);
            idle.Change(isShortened ? LongestAnnouncingLinger : Timeouts.Linger, Timeout.InfiniteTimeSpan);
            bool Skip(string address) => !mayDial || done.Contains(address) || open.Exists(peer => peer.Address == address);
            if (rpcBook.Next(Skip) is not null)
            {
                Open(new RpcPeer(rpc!, Timeouts));
            }

            bool LacksArchive() => wantsArchive && !open.Exists(peer => !peer.IsOverdue && (peer.IsArchival || !peer.IsReady));
            while (open.Count < MaxLinks && (open.Count(IsWanted) < WantedLinks || LacksArchive()) && book.Next(Skip) is { } address)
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
            RemoveFailed();
            book.ClearPenalties();
            rpcBook.ClearPenalties();
        }
    }

    /// <summary>The next request gets fresh links, and other peers if there are any.</summary>
    public void CloseAll()
    {
        lock (gate)
        {
            open.FindAll(peer => peer.IsOverdue).ForEach(peer => peer.Close(Peer.TimedOut()));
            RemoveFailed();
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

    private string[] AfterRemovingFailed(Func<string[]> read)
    {
        lock (gate)
        {
            RemoveFailed();
            return read();
        }
    }

    private AddressBook BookOf(Peer peer) => peer is RpcPeer ? rpcBook : book;

    private void Open(Peer peer)
    {
        open.Add(peer);
        peer.Open();
    }

    private void RemoveFailed()
    {
        foreach (Peer peer in open.FindAll(peer => peer.Failure is not null))
        {
            open.Remove(peer);
            BookOf(peer).Failed(peer.Address, peer.Failure!);
        }
    }

    private void Learn(IPAddress sender, IPEndPoint[] named)
    {
        lock (gate)
        {
            lastGetAddr = TimeProvider.System.GetTimestamp();
            book.Learn(sender, named);
        }
    }
}
