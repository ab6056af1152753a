using System.Text.Json.Nodes;
using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Pipeline.Publishing;

namespace EdgeNode.Mqtt.Tests.Links;

public sealed class OutboxTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly Mosquitto broker = new();
    private readonly KeyPair key = KeyPair.Generate();

    public void Dispose()
    {
        broker.Dispose();
        folder.Dispose();
    }

    [Fact]
    public async Task Batches_outlast_an_outage_and_restarts_and_go_out_in_order_once()
    {
        await using (Station offline = await StartAsync())
        {
            offline.Seal(Value.Number(0));
            offline.Seal(Value.Number(1));
            Assert.Equal(2, Backlog(offline));
        }

        using Peer peer = await Peer.ConnectAsync((await broker.StartAsync()).Port, "#");
        for (int next = 2; next < 4; next++)
        {
            await using Station station = await StartAsync();
            station.Seal(Value.Number(next));
            await Wait.UntilAsync(() => Backlog(station) == 0);
        }

        List<BatchMessage> Received() => [.. peer.On("out").Select(payload => BatchMessage.Parse(payload))];
        await Wait.UntilAsync(() => Received() is [.., { Head.Size: 4 }]);
        Assert.Equal([0, 1, 2, 3], Received().SelectMany(message => message.Batches).Select(batch => batch.Number));
        Assert.All(Received(), message => Assert.True(message.Head.Check().IsValid));
        Assert.Equal("ENBM\u0001ENHD\u0001"u8, peer.On("out")[0].AsSpan(0, 10));
    }

    [Fact]
    public async Task Live_values_are_announced_to_Home_Assistant_and_old_ones_are_not_sent()
    {
        using Peer peer = await Peer.ConnectAsync((await broker.StartAsync()).Port, "#");
        await using var station = new Station(folder.Path, key, broker);
        var live = new LiveValues(station.Link, Station.Topics, "me", new HomeAssistant(station.Link, Station.Topics, "me", "up"), TimeProvider.System);
        await station.StartAsync(live);
        live.Observe(new Reading("imported", 0, TimeOrigin.File, [new Field(new Channel("t"), Value.Number(1))]));
        live.Observe(new Reading("backlog", 0, TimeOrigin.Sender, [new Field(new Channel("t"), Value.Number(1))]));
        live.Observe(new Reading("a/b", 0, TimeOrigin.UnsyncedClock, [new Field(new Channel("t", "°C"), Value.Number(450, 2)), new Field(new Channel("'}}"), Value.FromBoolean(true))]));

        await Wait.UntilAsync(() => peer.LastText("edgenode/v1/me/live/a%2Fb") is not null);
        Assert.Equal("""{"stream":"a/b","time":"1970-01-01T00:00:00Z","values":{"t":4.50,"'}}":true}}""", peer.LastText("edgenode/#"));
        Assert.Single(peer.On("edgenode/#"));
        JsonNode sensor = JsonNode.Parse(peer.LastText("homeassistant/sensor/edgenode_me/+/config")!)!;
        string[] keys = ["device_class", "unit_of_measurement", "state_topic", "availability_topic"];
        Assert.Equal(["temperature", "°C", "edgenode/v1/me/live/a%2Fb", "up"], keys.Select(name => (string)sensor[name]!));
        Assert.Equal(
            @"{{ value_json['values'].get('\U00000027\U0000007d\U0000007d', value_json.get('earlier', {}).get('\U00000027\U0000007d\U0000007d', {}).get('value')) }}",
            (string?)JsonNode.Parse(peer.LastText("homeassistant/binary_sensor/#")!)!["value_template"]);
    }

    [Fact]
    public async Task A_live_value_keeps_its_own_time_and_an_entity_its_class()
    {
        using Peer peer = await Peer.ConnectAsync((await broker.StartAsync()).Port, "#");
        await using var station = new Station(folder.Path, key, broker);
        var live = new LiveValues(station.Link, Station.Topics, "me", new HomeAssistant(station.Link, Station.Topics, "me", "up"), TimeProvider.System);
        await station.StartAsync(live);
        Field yesterday = new(new Channel("ENERGY.Yesterday", "kWh"), Value.Number(12, 1));
        live.Observe(new Reading("s", 0, TimeOrigin.SyncedClock, [yesterday, new Field(new Channel("t"), Value.Number(4))]));
        await Wait.UntilAsync(() => peer.On("edgenode/#").Count == 1);
        live.Observe(new Reading("s", UnixNanos.PerSecond, TimeOrigin.SyncedClock, [new Field(new Channel("t"), Value.FromText("error"))]));
        await Wait.UntilAsync(() => peer.On("edgenode/#").Count == 2);

        Assert.Equal(
            """{"stream":"s","time":"1970-01-01T00:00:01Z","values":{"t":"error"},"earlier":{"ENERGY.Yesterday":{"time":"1970-01-01T00:00:00Z","value":1.2}}}""",
            peer.LastText("edgenode/#"));
        Assert.Equal([null, "measurement"], peer.On("homeassistant/#").Select(config => (string?)JsonNode.Parse(config)!["state_class"]));
    }

    [Fact]
    public async Task Batches_that_are_too_large_together_go_out_apart()
    {
        using var small = new Mosquitto("allow_anonymous true\nmax_packet_size 1500");
        await using var station = new Station(folder.Path, key, await small.StartAsync());
        using Peer peer = await Peer.ConnectAsync(small.Port, "out");
        Enumerable.Range(0, 8).ToList().ForEach(_ => station.Seal(Value.FromText(Convert.ToHexString(System.Security.Cryptography.RandomNumberGenerator.GetBytes(200)))));
        await station.StartAsync(Outbox(station));
        await Wait.UntilAsync(() => peer.On("out").Sum(payload => BatchMessage.Parse(payload).Batches.Count) >= 8);
        Assert.True(peer.On("out").Count > 1);
    }

    private Outbox Outbox(Station station) => new(
        station.Store.Reading, station.Store.State, new BatchMessages(station.Store.Reading, station.Signer, key), station.Link, payload => new Message("out", payload) { Acknowledged = true }, TimeProvider.System, station.Log);

    private static long Backlog(Station station) => station.Status.Facts.Outbox!.Batches;

    private async Task<Station> StartAsync()
    {
        var station = new Station(folder.Path, key, broker);
        await station.StartAsync(Outbox(station));
        return station;
    }
}
