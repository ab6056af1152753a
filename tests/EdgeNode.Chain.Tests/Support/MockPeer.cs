using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using EdgeNode.Network.Messages;

namespace EdgeNode.Chain.Tests.Support;

public enum Fault
{
    None,
    NeverSpeaks,
    StallsAfterHandshake,
    ClaimsTooHigh,
    ClaimsTooLow,
    ForgesHeaders,
    SendsOtherHeaders,
    SwapsTransactions,
    OversizedFrame,
    BrokenLz4,
    Lz4Bomb,
    Floods,

    /// <summary>It resets the first link.</summary>
    IsFullAtFirst,

    /// <summary>It is silent about all but its last thousand blocks.</summary>
    Prunes,

    /// <summary>It sends a hundred announcements before each pong.</summary>
    Announces,
}

/// <summary>A P2P node on loopback that serves a <see cref="PaperChain"/>, well or badly.</summary>
internal sealed class MockPeer : IDisposable
{
    private static readonly byte[] Megabyte = new byte[1 << 20];

    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource stop = new();
    private readonly PaperChain chain;
    private readonly Fault fault;
    private int links;

    public MockPeer(PaperChain chain, Fault fault = Fault.None)
    {
        (this.chain, this.fault) = (chain, fault);
        listener.Start();
        _ = Task.Run(AcceptAsync);
    }

    public string Address => listener.LocalEndpoint.ToString()!;

    public int Links => Volatile.Read(ref links);

    /// <summary>What it has been sent, with the number of the link.</summary>
    public ConcurrentQueue<(int Link, Frame Frame)> Received { get; } = [];

    /// <summary>Whom it names when asked.</summary>
    public MockPeer[] Knows { get; init; } = [];

    /// <summary>What a forger puts on its headers. Left out: the witness of the block before.</summary>
    public Witness? StolenWitness { get; init; }

    public bool IsArchival { get; init; }

    private uint Claim => fault switch { Fault.ClaimsTooHigh => uint.MaxValue, Fault.ClaimsTooLow => 1, _ => chain.Height };

    public Frame[] Got(Command command) => [.. Received.Select(one => one.Frame).Where(frame => frame.Command == command)];

    public void Dispose()
    {
        stop.Cancel();
        listener.Dispose();
    }

    private async Task AcceptAsync()
    {
        while (true)
        {
            _ = ServeAsync(await listener.AcceptTcpClientAsync(stop.Token), Interlocked.Increment(ref links));
        }
    }

    // It ends with an exception when either side closes the link, which is all that there is to do about one.
    private async Task ServeAsync(TcpClient client, int link)
    {
        using (client)
        {
            if (fault == Fault.IsFullAtFirst && link == 1)
            {
                client.Client.Close(timeout: 0);
                return;
            }

            client.NoDelay = true;
            NetworkStream stream = client.GetStream();
            await stream.WriteAsync(fault == Fault.NeverSpeaks ? [] : Version(), stop.Token);
            while (true)
            {
                Frame frame = await Frame.ReadAsync(stream, (_, _) => { }, stop.Token);
                Received.Enqueue((link, frame));
                foreach (byte[] bytes in Answer(frame))
                {
                    await stream.WriteAsync(bytes, stop.Token);
                }
            }
        }
    }

    private IEnumerable<byte[]> Answer(Frame frame) => (frame.Command, fault) switch
    {
        (_, Fault.NeverSpeaks) => [],
        (Command.Version, _) => [Bytes(Command.Verack, _ => { })],
        (_, Fault.StallsAfterHandshake) => [],
        (Command.Ping, Fault.Floods) => Enumerable.Repeat(Bytes((Command)0x2E, writer => writer.WriteBytes(new byte[60_000])), int.MaxValue),
        (Command.Ping, Fault.OversizedFrame) => Enumerable.Repeat(Megabyte, 32).Prepend([0, (byte)Command.Pong, 0xFE, 0, 0, 0, 2]),
        (Command.Ping, Fault.BrokenLz4) => [[1, (byte)Command.Pong, 8, 12, 0, 0, 0, 0x1F, 0xAA, 0xFF, 0xFF]],
        (Command.Ping, Fault.Lz4Bomb) => [[1, (byte)Command.Pong, 6, 0xFF, 0xFF, 0xFF, 0x7F, 0x10, 0xAA]],
        (Command.Ping, Fault.Announces) => Enumerable.Repeat(new Inventory(0x2E, [default]).Frames(Command.Inv).Single().ToArray(), 100).Append(Pong()),
        (Command.Ping, _) => [Pong()],
        (Command.GetHeaders, Fault.Prunes) when Asked(frame)[0] + 1000 < chain.Height => [],
        (Command.GetAddr, _) => [Bytes(Command.Addr, writer => writer.WriteList(Knows, WriteAddress))],
        (Command.GetHeaders, _) when Asked(frame) is { Length: > 0 } indexes =>
            [Bytes(Command.Headers, writer => writer.WriteList(indexes, (index, to) => HeaderAt(index).Write(to)))],
        (Command.GetBlockByIndex, _) => Asked(frame).Select(index => Bytes(Command.Block, BlockAt(index).Write)),
        _ => [],
    };

    private static byte[] Bytes(Command command, Action<WireWriter> write) => new Frame(command, write).ToArray();

    private static void WriteAddress(MockPeer peer, WireWriter writer)
    {
        writer.WriteBytes([0, 0, 0, 0, .. IPAddress.Loopback.MapToIPv6().GetAddressBytes(), 1, 0x01]);
        writer.WriteUInt16((ushort)IPEndPoint.Parse(peer.Address).Port);
    }

    private byte[] Pong() => Bytes(Command.Pong, writer => Array.ForEach([Claim, 0u, 0u], writer.WriteUInt32));

    private byte[] Version() => Bytes(Command.Version, writer =>
    {
        Array.ForEach([chain.Magic, 0u, 0u, 0u], writer.WriteUInt32);
        writer.WriteString("/Mock/");
        writer.WriteBytes([2, IsArchival ? (byte)0x11 : (byte)0x7F, 0, 0x10]); // ArchivalNode or a capability from the future, then FullNode.
        writer.WriteUInt32(Claim);
    });

    private uint[] Asked(Frame frame)
    {
        (uint first, int count) = frame.Parse((ref reader) => (reader.ReadUInt32(), reader.ReadUInt16()));
        return [.. Enumerable.Range(0, count).Select(offset => first + (uint)offset).TakeWhile(index => index <= chain.Height)];
    }

    private Header HeaderAt(uint index) => fault switch
    {
        Fault.ForgesHeaders => Header.FromSignedPart(chain.HeaderAt(index).ToArray().AsSpan(0, Header.SignedPartSize), StolenWitness ?? chain.HeaderAt(index - 1).Witness),
        Fault.SendsOtherHeaders => chain.HeaderAt(index - 1),
        _ => chain.HeaderAt(index),
    };

    private Block BlockAt(uint index) => fault == Fault.SwapsTransactions ? new Block(chain.HeaderAt(index), [AnyTransaction(666)]) : chain.BlockAt(index);
}
