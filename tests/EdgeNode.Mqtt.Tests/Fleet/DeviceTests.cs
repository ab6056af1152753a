using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Pipeline.Gateway;
using EdgeNode.Pipeline.Publishing;
using EdgeNode.Proofs;
using Microsoft.Extensions.Time.Testing;

namespace EdgeNode.Mqtt.Tests.Fleet;

/// <summary>A real device, and gateways that say what the test has them say.</summary>
public sealed class DeviceTests : IAsyncLifetime
{
    private readonly TempFolder folder = new();
    private readonly Mosquitto broker = new();
    private readonly MadeUpChain chain = new();
    private readonly FakeTimeProvider time = new();
    private Station device = null!;
    private GatewayClient client = null!;
    private Peer peer = null!;
    private string[] gateways = [];

    private LogId Log => device.Store.Reading.OwnLog.Id;

    private long Anchored => device.Store.Reading.OwnLog.AnchoredOn(chain.Network.Magic);

    public async ValueTask InitializeAsync()
    {
        device = new Station(folder.Path, KeyPair.Generate(), await broker.StartAsync(), chain.Network.Magic);
        peer = await Peer.ConnectAsync(broker.Port, $"edgenode/v1/{device.Key.Address}/#");
        gateways = [.. new[] { KeyPair.Generate().Address, KeyPair.Generate().Address }.OrderBy(gateway => GatewayChoice.Rank(device.Key.Address, gateway), StringComparer.Ordinal)];
        device.Seal(Value.Number(1));
        device.Seal(Value.Number(2));
        var messages = new BatchMessages(device.Store.Reading, device.Signer, device.Key);
        var trust = new ReceiptTrust(new StoredChain(device.Store.State, chain.Network));
        client = new GatewayClient([], device.Store.Reading, device.Store.Anchoring, device.Signer, messages, device.Link, Station.Topics, trust, time, device.Log);
        await device.StartAsync(client);
        await AnnounceAsync(0, "online");
        await Wait.UntilAsync(() => Requests(0).Count > 0);
        await AnnounceAsync(1, "online");
    }

    public async ValueTask DisposeAsync()
    {
        await device.DisposeAsync();
        peer.Dispose();
        broker.Dispose();
        folder.Dispose();
    }

    [Fact]
    public async Task Forged_receipts_are_refused_and_the_genuine_one_is_taken()
    {
        Head head = device.Signer.SignHead(Log, 2)!;
        Receipt genuine = chain.Anchor([head], Source.Arrival)[0];
        Receipt otherHistory = chain.Anchor([Head.Sign(device.Key, Log, 2, default)], Source.Arrival)[0];
        chain.MissingSignatures = 1;
        Receipt[] forged = [new MadeUpChain().Anchor([head], Source.Arrival)[0], chain.Anchor([head], Source.Arrival)[0], genuine with { Anchor = otherHistory.Anchor }, otherHistory];
        foreach (Receipt receipt in forged)
        {
            await SayAsync(new Reply(ReplyKind.Receipts, Log, 0) { Receipts = [receipt] });
        }

        await Wait.UntilAsync(() => device.Status.Facts.Via!.RefusedReplies == forged.Length);
        Assert.Equal(0, Anchored);
        Assert.Contains(device.Log.Warnings, line => line.Contains("not signed by trusted validators", StringComparison.Ordinal));

        await SayAsync(new Reply(ReplyKind.Anchored, Log, 0) { Receipts = [genuine] });
        await Wait.UntilAsync(() => Anchored == 2 && device.Status.Problems.Count == 0);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task It_asks_when_a_receipt_skips_an_earlier_one_or_needs_a_handover(bool skips)
    {
        Receipt first = chain.Anchor([device.Signer.SignHead(Log, 1)!], Source.Arrival)[0];
        Header[] handovers = skips ? [] : [chain.HandOver()];
        Receipt second = chain.Anchor([device.Signer.SignHead(Log, 2)!], Source.Arrival)[0];
        int asked = Requests(0).Count;
        await SayAsync(new Reply(ReplyKind.Anchored, Log, skips ? 1 : 0) { Receipts = [second] });
        await Wait.UntilAsync(() => Requests(0).Count > asked);
        Assert.Equal(0, Anchored);

        await SayAsync(new Reply(ReplyKind.Receipts, Log, 0) { Receipts = [first, second], Handovers = [new MadeUpChain().HandOver(), .. handovers] });
        await Wait.UntilAsync(() => Anchored == 2);
        Assert.Equal(first.ToBytes(), device.Store.Reading.ReceiptCovering(Log, 0)!.ToBytes());
        Assert.Equal(handovers.Select(header => header.Hash), new StoredChain(device.Store.State, chain.Network).Handovers.Select(header => header.Hash));
    }

    [Fact]
    public async Task It_sends_again_what_is_wanted_with_the_receipts_that_it_has()
    {
        Receipt first = device.Store.Anchoring.AddReceipts(chain.Anchor([device.Signer.SignHead(Log, 1)!], Source.Arrival))[0];
        await SayAsync(new Reply(ReplyKind.Wanted, Log, 0));

        // Requests from the start may still be on their way, so this waits for the one that follows the batches.
        await Wait.UntilAsync(() => SentTo(0).SkipWhile(payload => Request.Begins(payload)).Any(payload => Request.Begins(payload)));
        Assert.Equal(1, Requests(0)[^1].Anchored);
        BatchMessage[] resent = [.. SentTo(0).Where(payload => !Request.Begins(payload)).Select(payload => BatchMessage.Parse(payload))];
        Assert.Equal([1, 2], resent.Select(message => message.Head.Size));
        Assert.Equal([first.ToBytes(), null], resent.Select(message => message.Receipt?.ToBytes()));
    }

    [Fact]
    public async Task It_asks_again_and_leaves_a_gateway_that_stays_silent()
    {
        await Wait.UntilAsync(() =>
        {
            time.Advance(GatewayClient.ShortestPause);
            return Requests(1).Count > 0;
        });
        Assert.True(Requests(0).Count >= GatewayClient.MaxUnanswered);
        Assert.Contains($"Gateway {gateways[0]} does not answer.", device.Log.Warnings);
    }

    [Fact]
    public async Task It_moves_on_when_refused_and_says_so_when_no_gateway_is_left()
    {
        await SayAsync(new Reply(ReplyKind.Refused, Log, 0) { Text = "no\u001b[2J" });
        await Wait.UntilAsync(() => Requests(1).Count > 0);
        Assert.Contains("does not anchor this device: no?[2J.", client.LikelyCause, StringComparison.Ordinal);

        await AnnounceAsync(0, "offline");
        await AnnounceAsync(1, "offline");
        await Wait.UntilAsync(() => client.LikelyCause.StartsWith("No gateway is online", StringComparison.Ordinal));
    }

    private Task AnnounceAsync(int gateway, string state) => peer.PublishAsync(Station.Topics.Availability(gateways[gateway], isGateway: true), state, retain: true);

    private Task SayAsync(Reply reply) => peer.PublishAsync(Station.Topics.Direct(gateways[0], device.Key.Address), reply.ToBytes());

    private List<byte[]> SentTo(int gateway) => peer.On(Station.Topics.Direct(device.Key.Address, gateways[gateway]));

    private List<Request> Requests(int gateway) => [.. SentTo(gateway).Where(payload => Request.Begins(payload)).Select(payload => Request.Parse(payload))];
}
