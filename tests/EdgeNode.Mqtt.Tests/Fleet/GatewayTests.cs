using System.Text.Json;
using System.Text.Json.Nodes;
using EdgeNode.Chain;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Pipeline.Gateway;
using EdgeNode.Pipeline.Publishing;
using EdgeNode.Proofs;
using Microsoft.Extensions.Time.Testing;

namespace EdgeNode.Mqtt.Tests.Fleet;

/// <summary>A real gateway, and devices that say what the test has them say.</summary>
public sealed class GatewayTests : IAsyncLifetime
{
    private readonly TempFolder folder = new();
    private readonly Mosquitto broker = new();
    private readonly MadeUpChain chain = new();
    private readonly KeyPair key = KeyPair.Generate();
    private readonly SimulatedDevice device = new(KeyPair.Generate());
    private readonly FakeTimeProvider time = new();
    private Station station = null!;
    private GatewayServer gateway = null!;
    private Peer peer = null!;
    private int hurried;

    private List<Reply> Replies => [.. peer.On($"edgenode/v1/{key.Address}/to/+").Select(payload => Reply.Parse(payload))];

    public async ValueTask InitializeAsync()
    {
        peer = await Peer.ConnectAsync((await broker.StartAsync()).Port, $"edgenode/v1/{key.Address}/#");
        folder.Write("devices.txt", $"# the cellar\n{device.Address}  # fridge\n");
        await StartAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await station.DisposeAsync();
        peer.Dispose();
        broker.Dispose();
        folder.Dispose();
    }

    [Fact]
    public async Task A_stranger_is_refused_until_the_file_lists_it()
    {
        SimulatedDevice stranger = new SimulatedDevice(KeyPair.Generate()).Seal();
        await SendAsync(stranger.From(0));
        Assert.Contains("not among its allowed devices", (await ReplyAsync(ReplyKind.Refused)).Text, StringComparison.Ordinal);
        Assert.Empty(gateway.UnanchoredHeads());

        File.AppendAllText(folder["devices.txt"], $"{stranger.Address}\n");
        time.Advance(TimeSpan.FromSeconds(1));
        await SendAsync(stranger.From(0));
        await HeldAsync(1);
        Assert.Equal(1, Refused("stranger"));
    }

    [Fact]
    public async Task What_the_device_did_not_sign_is_refused()
    {
        BatchMessage honest = device.Seal(2).From(0);
        Head head = honest.Head;
        await SendAsync(honest with { Head = Head.Sign(KeyPair.Generate(), head.Log, head.Size, head.Root) });
        await SendAsync(honest with { Batches = device.Rewound(1).Seal().From(0).Batches });
        await peer.PublishAsync(Station.Topics.Batch(key.Address, key.Address), honest.ToBytes());
        await peer.PublishAsync(Station.Topics.Batch(device.Address, key.Address), honest.ToBytes()[..^1]);

        await Wait.UntilAsync(() => Refused("invalid") == 4);
        Assert.Empty(gateway.UnanchoredHeads());
        Assert.Contains(station.Log.Warnings, line => line.Contains("not signed by the device", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_replay_changes_nothing_and_draws_no_second_anchor()
    {
        BatchMessage[] sent = [device.Seal().From(0), device.Seal().From(1)];
        await SendAsync(sent);
        await HeldAsync(2);
        Anchor();

        await SendAsync(sent);
        await Wait.UntilAsync(() => Refused("replay") == 2);
        Assert.Empty(gateway.UnanchoredHeads());
        Assert.Equal(2, station.Store.Reading.Streams(device.Key.ScriptHash).Single().Batches);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1, 2)]
    [InlineData(2, 3)]
    public async Task A_fork_is_refused_and_reported_with_both_heads_even_after_a_restart(int kept, int rewritten)
    {
        BatchMessage honest = device.Seal(3).From(0), forged = device.Rewound(kept).Seal(rewritten).From(kept);
        await SendAsync(honest);
        await HeldAsync(3);
        await station.DisposeAsync();
        await StartAsync();

        await SendAsync(forged);
        await ReplyAsync(ReplyKind.Forked);
        await Wait.UntilAsync(() => peer.LastText($"edgenode/v1/+/fork/{device.Address}") is not null);
        JsonNode report = JsonNode.Parse(peer.LastText("edgenode/v1/+/fork/+")!)!;
        Assert.Equal(honest.Head.ToBytes(), Convert.FromBase64String((string)report["held"]!["head"]!));
        Assert.Equal(forged.Head.ToBytes(), Convert.FromBase64String((string)report["refused"]!["head"]!));
        Assert.Equal([honest.Head], gateway.UnanchoredHeads());
        Assert.Contains("has rewritten its log", station.Status.Problems.Single().What, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Missed_batches_are_asked_for_unless_the_device_signs_that_they_are_gone()
    {
        await SendAsync(device.Seal().From(0));
        BatchMessage late = device.Seal(3).From(3);
        await SendAsync(late with { Gap = Gap.Sign(KeyPair.Generate(), device.Log, 1, 3) });
        Assert.Equal(1, (await ReplyAsync(ReplyKind.Wanted)).Position);
        await HeldAsync(1);

        await SendAsync(late with { Gap = Gap.Sign(device.Key, device.Log, 1, 3) });
        await HeldAsync(4);
        Assert.Contains(station.Log.Warnings, line => line.Contains("no longer has batches 1 to 2", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_late_copy_keeps_an_earlier_receipt_only_if_it_verifies()
    {
        BatchMessage first = device.Seal().From(0), second = device.Seal().From(1);
        Receipt genuine = chain.Anchor([first.Head], Source.Arrival)[0];
        await SendAsync(first with { Receipt = genuine }, second with { Receipt = new MadeUpChain().Anchor([second.Head], Source.Arrival)[0] });
        await HeldAsync(2);
        Assert.Equal(genuine.ToBytes(), station.Store.Reading.ReceiptCovering(device.Log, 0)!.ToBytes());
        Assert.Null(station.Store.Reading.ReceiptCovering(device.Log, 1));
    }

    [Fact]
    public async Task Receipts_are_sent_unasked_and_again_on_request_and_haste_is_rationed()
    {
        BatchMessage message = device.Seal().From(0);
        await SendAsync(message);
        Task AskAsync() => peer.PublishAsync(Station.Topics.Direct(device.Address, key.Address), new Request(message.Head, 0, Urgent: true).ToBytes());
        await AskAsync();
        await Wait.UntilAsync(() => hurried == 1);
        await AskAsync();
        await SendAsync(message);
        await Wait.UntilAsync(() => Refused("replay") == 1);
        Assert.Equal(1, hurried);

        Receipt receipt = Anchor().Single();
        Assert.Equal(receipt.ToBytes(), (await ReplyAsync(ReplyKind.Anchored)).Receipts.Single().ToBytes());
        await AskAsync();
        Assert.Equal(receipt.ToBytes(), (await ReplyAsync(ReplyKind.Receipts)).Receipts.Single().ToBytes());
    }

    private Task StartAsync()
    {
        station = new Station(folder["store"], key, broker, chain.Network.Magic);
        var anchorer = new GatewayAnchorer(TimeSpan.FromMinutes(10), () => hurried++, () => null);
        var settings = new GatewaySettings([], folder["devices.txt"], TimeSpan.FromMinutes(1));
        var trust = new ReceiptTrust(new StoredChain(station.Store.State, chain.Network));
        gateway = new GatewayServer(settings, station.Store.Reading, station.Store.State, station.Store.Anchoring, station.Link, Station.Topics, trust, anchorer, time, station.Log);
        return station.StartAsync(gateway);
    }

    private async Task SendAsync(params BatchMessage[] messages)
    {
        foreach (BatchMessage message in messages)
        {
            await peer.PublishAsync(Station.Topics.Batch(message.Head.Log.Device.ToAddress(), key.Address), message.ToBytes());
        }
    }

    private IReadOnlyList<Receipt> Anchor() => station.Store.Anchoring.AddReceipts(chain.Anchor(gateway.UnanchoredHeads(), Source.Arrival));

    private Task HeldAsync(long size) => Wait.UntilAsync(() => gateway.UnanchoredHeads() is [var head] && head.Size == size);

    private long Refused(string cause) => (long)JsonSerializer.SerializeToNode(station.Status.Facts.Gateway!.Refused, JsonSerializerOptions.Web)![cause]!;

    private async Task<Reply> ReplyAsync(ReplyKind kind)
    {
        await Wait.UntilAsync(() => Replies.Exists(reply => reply.Kind == kind));
        return Replies.First(reply => reply.Kind == kind);
    }
}
