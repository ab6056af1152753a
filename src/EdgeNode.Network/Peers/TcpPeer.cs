using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using EdgeNode.Chain;
using EdgeNode.Network.Messages;

namespace EdgeNode.Network.Peers;

/// <summary>A node that is reached by Neo's P2P protocol.</summary>
/// <param name="address">As <c>host:port</c>.</param>
/// <param name="magic">The network that it must be on.</param>
/// <param name="timeouts">How long it is given.</param>
/// <param name="named">If not null, it is asked for other nodes, and this gets its own address and its answer.</param>
internal sealed class TcpPeer(string address, uint magic, PeerTimeouts timeouts, Action<IPAddress, IPEndPoint[]>? named) : Peer(address, timeouts)
{
    /// <summary>How much a link may carry at once that was not asked for. The link may be metered.</summary>
    public const int MaxUnaskedBytes = 256 << 10;

    /// <summary>And so much more for each second that it is open, which is room for a hundred of NeoGo's announcements.</summary>
    public const int UnaskedBytesPerSecond = 4 << 10;

    public const int MaxHashesPerLink = 256;

    private const int FrameOverheadBytes = 3;

    private static readonly TimeSpan UnknownFor = TimeSpan.FromSeconds(30);

    private readonly SendQueue queue = new();
    private readonly Dictionary<Hash256, Answer> answers = [];
    private readonly long opened = Stopwatch.GetTimestamp();
    private volatile Expectation? expected;
    private long unaskedBytes;

    public override Task<uint> PingAsync() => AskAsync(async () =>
    {
        await ExchangeAsync(() => queue.Add(PingMessage.Ours(Command.Ping)), Command.Pong);
        return Height;
    });

    public override Task<Header[]> HeadersAsync(uint first, int count) => AskAsync(async () =>
        (await ExchangeAsync(() => queue.Add(Range(Command.GetHeaders, first, count)), Command.Headers))
            .Parse((ref reader) => reader.ReadList(count, Header.Read, "The number of headers")));

    public override Task<byte[]> BlockAsync(uint index) => AskAsync(async () =>
        (await ExchangeAsync(() => queue.Add(Range(Command.GetBlockByIndex, index, 1)), Command.Block)).Payload);

    // A C# node answers a hash once on a link and is silent ever after, so its answer is kept. Only a new link gets a new one.
    public override Task<Header?> HeaderAsync(Hash256 hash) => AskAsync(async () =>
    {
        if (answers.TryGetValue(hash, out Answer? kept) && (kept.Header is not null || Stopwatch.GetElapsedTime(kept.At) < UnknownFor))
        {
            return kept.Header;
        }

        if (kept is not null || answers.Count == MaxHashesPerLink)
        {
            throw new RedialException("The link was closed, to ask afresh.");
        }

        Frame request = new Inventory((byte)Command.Block, [hash]).Frames(Command.GetData).Single();
        Frame reply = await ExchangeAsync(() => queue.Add(request), Command.Block, Command.NotFound);
        answers[hash] = new Answer(reply.Command == Command.Block ? Block.ParseHeader(reply.Payload) : null, Stopwatch.GetTimestamp());
        return answers[hash].Header;
    });

    // A node never answers a transaction. The pong to the ping behind it shows that it was read.
    public override Task<string?> SendAsync(Transaction transaction) => AskAsync<string?>(async () =>
    {
        await ExchangeAsync(() => queue.AddBroadcast(new Frame(Command.Transaction, transaction.Write), PingMessage.Ours(Command.Ping)), Command.Pong);
        return null;
    });

    protected override async Task ConnectAsync()
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        Closing.Register(socket.Dispose);
        NetworkFileJson.TrySplitPeer(Address, out string host, out int port);
        await socket.ConnectAsync(host, port, Closing);
        var stream = new NetworkStream(socket);
        IPAddress remote = ((IPEndPoint)socket.RemoteEndPoint!).Address;

        await ExchangeAsync(
            () =>
            {
                _ = ServeAsync(queue.WriteToAsync(stream, Closing));
                _ = ServeAsync(ReceiveAsync(new BufferedStream(stream), remote.IsIPv4MappedToIPv6 ? remote.MapToIPv4() : remote));
            },
            Command.Verack);
        if (named is not null)
        {
            queue.Add(new Frame(Command.GetAddr, []));
        }
    }

    private static Frame Range(Command command, uint first, int count) => new(command, writer =>
    {
        writer.WriteUInt32(first);
        writer.WriteUInt16((ushort)count);
    });

    private Task<Frame> ExchangeAsync(Action send, params Command[] replies)
    {
        var expectation = new Expectation(replies, new(TaskCreationOptions.RunContinuationsAsynchronously));
        expected = expectation;
        send();
        return expectation.Reply.Task;
    }

    private async Task ServeAsync(Task work)
    {
        try
        {
            await work;
        }
        catch (Exception error) when (IsExpected(error))
        {
            Close(error is EndOfStreamException or IOException { InnerException: SocketException } ? new RedialException("It closed the link.") : error);
        }
    }

    private async Task ReceiveAsync(Stream stream, IPAddress remote)
    {
        Frame first = await Frame.ReadAsync(stream, Admit, Closing);
        VersionMessage version = first.Command == Command.Version ? first.Parse(VersionMessage.Read) : throw new InvalidDataException("It is not a Neo N3 node.");
        IsArchival = version.Offers.IsArchival;
        Height = version.Magic == magic ? version.Offers.Height : throw new InvalidDataException($"It is on another network: its magic is {version.Magic}, not {magic}.");

        // Ours waits for the node's. A busy C# node that hears ours first may send its verack ahead of its version.
        queue.Add(VersionMessage.Ours(magic));
        queue.Add(new Frame(Command.Verack, []));
        while (true)
        {
            Frame frame = await Frame.ReadAsync(stream, Admit, Closing);
            Handle(frame, remote);
            if (expected is { } expectation && expectation.Commands.Contains(frame.Command))
            {
                expected = null;
                expectation.Reply.SetResult(frame);
            }
        }
    }

    private void Admit(Command command, int length)
    {
        unaskedBytes += expected?.Commands.Contains(command) == true ? 0 : FrameOverheadBytes + length;
        if (unaskedBytes > MaxUnaskedBytes + (Stopwatch.GetElapsedTime(opened).TotalSeconds * UnaskedBytesPerSecond))
        {
            throw new IOException("It sent too much that was not asked for.");
        }
    }

    private void Handle(Frame frame, IPAddress remote)
    {
        switch (frame.Command)
        {
            case Command.Ping:
                queue.Add(PingMessage.Ours(Command.Pong));
                break;
            case Command.Pong:
                Height = frame.Parse(PingMessage.ReadHeight);
                break;
            case Command.Addr:
                named?.Invoke(remote, frame.Parse(AddrMessage.Read));
                break;
            case Command.Inv:
                Announces = true;
                break;
            case Command.GetData:
                frame.Parse(Inventory.Read).Frames(Command.NotFound).ToList().ForEach(queue.Add);
                break;
        }
    }

    private sealed record Answer(Header? Header, long At);

    private sealed record Expectation(Command[] Commands, TaskCompletionSource<Frame> Reply);
}
