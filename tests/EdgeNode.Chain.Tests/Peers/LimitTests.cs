using System.IO.Pipelines;
using System.Net;
using EdgeNode.Network.Messages;
using EdgeNode.Network.Peers;
using Microsoft.Extensions.Time.Testing;
using Neo.Extensions;

namespace EdgeNode.Chain.Tests.Peers;

/// <summary>The parts of a link that need no socket. The addresses here are only listed, never dialled.</summary>
public sealed class LimitTests
{
    private readonly FakeTimeProvider time = new();

    [Fact]
    public void A_failing_peer_is_left_alone_for_twice_as_long_each_time_and_an_invalid_one_for_an_hour()
    {
        var book = new AddressBook(["peer:1"], time);
        int SecondsAfter(Exception failure)
        {
            book.Failed("peer:1", failure);
            int seconds = 0;
            for (; book.Next(_ => false) is null; seconds++)
            {
                time.Advance(TimeSpan.FromSeconds(1));
            }

            return seconds;
        }

        Assert.Equal([1, 2, 4, 8, 16, 32, 60, 60], Enumerable.Range(0, 8).Select(_ => SecondsAfter(new IOException())));
        book.Served("peer:1");
        Assert.Equal((1, 3600), (SecondsAfter(new IOException()), SecondsAfter(new InvalidDataException())));
    }

    [Fact]
    public void Made_up_addresses_neither_overfill_the_book_nor_crowd_out_the_configured_ones()
    {
        var book = new AddressBook(["peer:1"], time);
        void Flood(int round) => book.Learn(IPAddress.Loopback, Enumerable.Range(round * 200, 200).Select(port => new IPEndPoint(IPAddress.Loopback, port)));

        Flood(1);
        Assert.Equal(1 + AddressBook.MaxLearnedAtOnce, book.Entries.Count);
        Enumerable.Range(2, 20).ToList().ForEach(Flood);
        Assert.Equal(1 + AddressBook.MaxLearned, book.Entries.Count);
        Assert.Equal(10, Enumerable.Range(0, 20).Count(_ => book.Next(_ => false) == "peer:1"));
    }

    [Theory]
    [InlineData("192.0.2.1", "198.51.100.7:1 [2001:db8::7]:1")]
    [InlineData("192.168.1.1", "10.0.0.7:1")]
    [InlineData("127.0.0.1", "127.0.0.7:1")]
    public void A_peer_can_name_only_addresses_of_its_own_kind(string teller, string learned)
    {
        var book = new AddressBook([], time);
        string[] named = ["198.51.100.7", "2001:db8::7", "10.0.0.7", "127.0.0.7", "169.254.7.7", "0.0.0.0", "224.0.0.1", "fe80::7"];
        book.Learn(IPAddress.Parse(teller), named.Select(address => new IPEndPoint(IPAddress.Parse(address), 1)));
        Assert.Equal(learned, string.Join(' ', book.Entries.Select(entry => entry.Address).Order(StringComparer.Ordinal)));
    }

    [Fact]
    public async Task Requests_go_ahead_of_broadcasts_in_a_bounded_queue()
    {
        var queue = new SendQueue();
        queue.AddBroadcast(new Frame(Command.Transaction, []));
        Enumerable.Range(1, SendQueue.MaxFrames - 1).ToList().ForEach(n => queue.Add(new Frame(Command.GetHeaders, [(byte)n])));
        Assert.Throws<IOException>(() => queue.Add(new Frame(Command.Ping, [])));

        var link = new Pipe();
        _ = queue.WriteToAsync(link.Writer.AsStream(), Cancel);
        for (int n = 1; n < SendQueue.MaxFrames; n++)
        {
            Assert.Equal([(byte)n], (await ReadAsync(link.Reader.AsStream())).Payload);
        }

        Assert.Equal(Command.Transaction, (await ReadAsync(link.Reader.AsStream())).Command);
    }

    [Fact]
    public void An_inventory_is_cut_to_fit_the_smallest_IPv6_packet()
    {
        Hash256[] hashes = [.. Enumerable.Range(0, 200).Select(n => Hash256.Of([(byte)n]))];
        Frame[] frames = [.. new Inventory(0x2B, hashes).Frames(Command.NotFound)];

        Assert.Equal(1191, frames.Max(frame => frame.ToArray().Length));
        Assert.Equal(hashes, frames.SelectMany(frame => frame.Payload.AsSerializable<Theirs.InvPayload>().Hashes).Select(hash => new Hash256(hash.ToArray())));
    }

    [Fact]
    public async Task The_reference_nodes_compressed_frame_is_read_and_any_damage_to_it_fails_cleanly()
    {
        Theirs.Transaction transaction = Reference.EveryFeature();
        byte[] whole = Neo.Network.P2P.Message.Create(Neo.Network.P2P.MessageCommand.Transaction, transaction).ToArray();
        Assert.Equal(1, whole[0]);
        Assert.Equal(transaction.ToArray(), (await ReadAsync(new MemoryStream(whole))).Payload);

        var random = new Random(6);
        for (int round = 0; round < 3000; round++)
        {
            byte[] damaged = [.. whole];
            random.NextBytes(damaged.AsSpan(random.Next(round % 2 == 0 ? 12 : whole.Length - 2), 2));
            Exception? failure = await Record.ExceptionAsync(() => ReadAsync(new MemoryStream(damaged)));
            Assert.True(failure is null or InvalidDataException or EndOfStreamException, failure?.ToString());
        }
    }

    private static Task<Frame> ReadAsync(Stream stream) => Frame.ReadAsync(stream, (_, _) => { }, Cancel);
}
