using System.Net;
using System.Net.Sockets;
using EdgeNode.Pipeline.Publishing;
using static EdgeNode.Mqtt.Tests.Support.Sparkplug;

namespace EdgeNode.Mqtt.Tests.EndToEnd;

public sealed class BridgeTests
{
    private const string Sources = """
        [[source]]
        type = "mqtt"
        topic = ["zigbee2mqtt/#"]

        [[source]]
        type = "mqtt"
        topic = ["lab/+", "spBv1.0/#", "edgenode/#"]
        exclude = "lab/noise"

        """;

    private static readonly (string Topic, string Payload, string Verified)[] Shapes =
    [
        ("zigbee2mqtt/fridge", """{"temperature":4.10,"color":{"x":0.3127},"state":"ON"}""", "temperature (°C),color.x,state | 4.10,0.3127,true"),
        ("lab/bare", "23.7225", "value | 23.7225"),
        ("lab/senml", """[{"bt":1700000000,"n":"co2","u":"ppm","v":412.50},{"n":"co2","u":"ppm","t":10,"v":415.25}]""", "co2 (ppm) | 412.50 | 415.25"),
        ("lab/influx", "air t=21.50,n=-3i 1700000000123456789", "air.t,air.n | 21.50,-3"),
    ];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_payload_of_each_shape_ends_as_a_verified_proof(bool embedded)
    {
        using var broker = new Mosquitto();
        using Device device = await Device.CreateAsync();
        using PrivateNetwork network = await PrivateNetwork.StartAsync("--fund", device.Address);
        device.Configure($"[mqtt]\n{(embedded ? $"listen = '127.0.0.1:{broker.Port}'" : $"broker = '{(await broker.StartAsync()).Url}'")}\n{Sources}", network.File);
        await (await device.StartNodeAsync()).PrintedAsync(embedded ? "broker listens" : "Connected to the MQTT broker");
        using Peer watcher = await Peer.ConnectAsync(broker.Port, "edgenode/#", "homeassistant/#");

        await broker.PublishAsync("lab/noise", "1");
        await broker.PublishAsync("lab/broken", "{\"a\":");
        await Task.WhenAll(Shapes.Select(shape => broker.PublishAsync(shape.Topic, shape.Payload)));
        foreach ((string kind, byte[] payload) in new[]
        {
            ("DBIRTH", Payload(1_700_000_000_000, [(Name, "heat"), (Alias, 7L), (DataType, 9L), (Float, 180.1f)])),
            ("DDATA", Payload(1_700_000_001_000, [(Alias, 7L), (Float, 181.25f)])),
        })
        {
            File.WriteAllBytes(device.Files[kind], payload);
            (await Child.RunAsync("mosquitto_pub", [.. Mosquitto.Address(broker.Port), "-q", "2", "-t", $"spBv1.0/plant/{kind}/line/oven", "-f", device.Files[kind]])).Expect();
        }

        await Wait.UntilAsync(async () => (long)(await device.StatusAsync())["mqtt"]!["messages"]! >= Shapes.Length + 3);
        (await device.RunAsync("anchor", "--wait")).Expect();
        Assert.Equal(Shapes.Select(shape => shape.Verified), await Task.WhenAll(Shapes.Select(shape => device.VerifiedAsync(shape.Topic, network))));
        Assert.Equal("heat | 180.1 | 181.25", await device.VerifiedAsync("plant/line/oven", network));

        IEnumerable<string> Published() => watcher.On($"edgenode/v1/{device.Address}/batch").SelectMany(payload => BatchMessage.Parse(payload).Batches)
            .Where(batch => !batch.IsStatement).Select(batch => batch.Stream);
        await Wait.UntilAsync(() => Published().Count() >= 5 && watcher.On("homeassistant/sensor/#").Count > 0);
        Assert.Equal(["lab/bare", "lab/influx", "lab/senml", "plant/line/oven", "zigbee2mqtt/fridge"], Published().Order(StringComparer.Ordinal));
        Assert.Equal(1, (long)(await device.StatusAsync())["mqtt"]!["unreadable"]!);
        Assert.Contains("'lab/broken' was not fully recorded", device.Node!.Errors, StringComparison.Ordinal);
        Assert.Equal("online", watcher.LastText($"edgenode/v1/{device.Address}/status"));
    }

    [Fact]
    public async Task A_node_whose_port_is_taken_still_records()
    {
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        using Device device = await Device.CreateAsync($"[mqtt]\nlisten = '{taken.LocalEndpoint}'\n");
        await (await device.StartNodeAsync()).PrintedAsync("the port is taken");

        (await device.RunAsync("import", device.Files.Write("in.csv", "time,t\n2026-01-01T00:00:00Z,4.5\n"), "--stream", "fridge")).Expect();
        Assert.Contains("2026-01-01T00:00:00Z,4.5", (await device.RunAsync("export", "--stream", "fridge")).Expect().Output, StringComparison.Ordinal);
        Assert.Contains("the port is taken", (await device.StatusAsync())["problems"]!.ToJsonString(), StringComparison.Ordinal);
        (await device.Node!.StopAsync()).Expect();
    }

    [Theory]
    [InlineData("[anchor]\nvia = 'mqtt'\n[mqtt]\n", "'broker' under [mqtt] must name")]
    [InlineData("[anchor]\nvia = 'mqtt'\n[mqtt]\nbroker = 'mqtt://127.0.0.1:1'\n", "'network' is required")]
    [InlineData("[gateway]\ndevices = ['N0']\n", "'N0', which is not an address")]
    [InlineData("[[source]]\ntype = 'mqtt'\ntopic = 'a'\n", "'enabled' cannot be false with an MQTT source")]
    public async Task A_configuration_that_cannot_work_is_refused(string toml, string cause)
    {
        using Device device = await Device.CreateAsync(toml);
        Assert.Contains(cause, (await device.RunAsync("status")).Expect(2).Errors, StringComparison.Ordinal);
    }
}
