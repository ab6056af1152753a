using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace EdgeNode.EndToEnd.Tests.Surface;

/// <summary>
/// A gateway and one device with every part turned on, on which each command is run once. The reports of a fork need a
/// dishonest peer, so SyncTests and GatewayTests hold their fields.
/// </summary>
internal sealed partial class RunningFleet : IDisposable
{
    private const string Sources = """
        [[source]]
        type = 'exec'
        command = ['echo', '1.5']
        [[source]]
        type = 'bme280'
        bus = 9
        [[source]]
        type = 'mqtt'
        topic = 'in'
        units = { temperature = '°C' }
        """;

    private const string Csv = "time,temperature (°C)\n2024-01-01T00:00:00,5\n2024-01-01T00:01:00,9\n2024-01-01T01:00:00,5\n";

    private readonly Mosquitto broker = new();
    private readonly MockRpc rpc = new();
    private readonly int gatewayPort = Loopback.FreePort();
    private readonly int devicePort = Loopback.FreePort();
    private readonly Device gateway;
    private readonly Device device;
    private readonly PrivateNetwork network;

    private RunningFleet(Device gateway, Device device, PrivateNetwork network) => (this.gateway, this.device, this.network) = (gateway, device, network);

    public static async Task<RunningFleet> StartAsync()
    {
        Device gateway = await Device.CreateAsync();
        return new RunningFleet(gateway, await Device.CreateAsync(), await PrivateNetwork.StartAsync("--fund", gateway.Address));
    }

    public async Task ListAsync(SurfaceList surface)
    {
        await broker.StartAsync();
        await broker.PublishAsync("listening", "yes", "-r");
        using Child subscriber = await Child.Start("mosquitto_sub", [.. Mosquitto.Address(broker.Port), "-t", "#", "-F", "%t %x"]).PrintedAsync("listening");
        await StartNodesAsync();
        using (var api = await WebSurface.SubscribeAsync(surface, gatewayPort))
        {
            await broker.PublishAsync("in", """{"temperature":4.5,"door":true}""");
            await ListRecordingAsync(surface);
            await api.ListAsync();
        }

        await WebSurface.ListMetricsAsync(surface, devicePort);
        await ListProofsAsync(surface);
        await ListChainAsync(surface);
        await ListFilesAsync(surface);
        await ListDamageAsync(surface);
        await subscriber.PrintedAsync("homeassistant/binary_sensor/");
        ListTopics(surface, subscriber.Output);
    }

    public void Dispose()
    {
        device.Dispose();
        gateway.Dispose();
        network.Dispose();
        rpc.Dispose();
        broker.Dispose();
    }

    private static async Task<JsonNode> AddAsync(SurfaceList surface, string command, Task<Outcome> running)
    {
        Outcome outcome = await running;
        Assert.True(outcome.Status <= 1, outcome.Errors);
        surface.AddJson($"json {command} $", outcome.Json);
        return outcome.Json;
    }

    private static Task<JsonNode> RunAsync(SurfaceList surface, Device on, string command, params string[] arguments) =>
        AddAsync(surface, command, on.RunAsync([.. command.Split(' '), .. arguments, "--json"]));

    private static Task<JsonNode> RunAsync(SurfaceList surface, string command, params string[] arguments) =>
        AddAsync(surface, command, Child.RunAsync(Repository.EdgeNode, [.. command.Split(' '), .. arguments, "--json"]));

    private static void ListTopics(SurfaceList surface, string messages)
    {
        foreach (string[] message in messages.Split('\n').SkipLast(1).Select(line => line.Split(' ')).Where(parts => parts[0].Contains('/', StringComparison.Ordinal)))
        {
            string topic = $"topic {Address().Replace(message[0], "ADDRESS")}";
            byte[] payload = Convert.FromHexString(message[1]);
            surface.AddJson(topic, payload is [(byte)'{', ..] ? JsonNode.Parse(payload) : null);
        }
    }

    private static async Task ListDamageAsync(SurfaceList surface)
    {
        using var files = new TempFolder();
        (await Child.RunAsync("cp", "-r", Path.Combine(Repository.Release("0.1.0"), "data"), files["data"])).Expect();
        await RunAsync(surface, "status", "--data", files["data"]);

        byte[] volume = File.ReadAllBytes(files["data/store/00000001.db"]);
        volume[volume.AsSpan().IndexOf("ENBT"u8)] ^= 1;
        File.WriteAllBytes(files["data/store/00000001.db"], volume);
        await RunAsync(surface, "audit", "--data", files["data"]);
        await RunAsync(surface, "repair", "--data", files["data"]);
    }

    private async Task StartNodesAsync()
    {
        rpc.Returns("balanceOf", 100_000_000_000);
        JsonNode file = JsonNode.Parse(network.Json)!;
        file["rpc"] = rpc.Address.ToString();
        string Tables(int port) => $"[mqtt]\nbroker = '{broker.Url}'\n[web]\nlisten = '127.0.0.1:{port}'\n";
        gateway.Configure($"{Tables(gatewayPort)}[gateway]\ndevices = ['{device.Address}']\nmin_interval = '1s'\n{Sources}", gateway.Files.Write("network.json", file.ToJsonString()));
        device.Configure($"{Tables(devicePort)}[anchor]\nvia = 'mqtt'\n", network.File);
        await Task.WhenAll(gateway.StartNodeAsync(), device.StartNodeAsync());
    }

    private async Task ListRecordingAsync(SurfaceList surface)
    {
        foreach (Device node in (Device[])[device, gateway])
        {
            await RunAsync(surface, node, "import", node.Files.Write("fridge.csv", Csv), "--stream", "fridge");
            await RunAsync(surface, node, "anchor", "--wait");
            await RunAsync(surface, node, "status");
            await RunAsync(surface, node, "audit");
        }

        await RunAsync(surface, gateway, "probe");
        Directory.CreateDirectory(device.Files["root/sys/class/thermal/thermal_zone0"]);
        device.Files.Write("root/sys/class/thermal/thermal_zone0/type", "cpu\n");
        device.Files.Write("root/sys/class/thermal/thermal_zone0/temp", "40000\n");
        await RunAsync(surface, device, "probe --scan", "--sys-root", device.Files["root"]);
    }

    private async Task ListProofsAsync(SurfaceList surface)
    {
        string proof = gateway.Files["proof"];
        await RunAsync(surface, gateway, "prove", "--stream", "fridge", "-o", proof);
        await RunAsync(surface, "verify", proof, "--network", network.File, "--expect", "temperature at most 8", "--max-gap", "15m", "--max-lag", "1h", "--from", "2024-01-01");
        await RunAsync(surface, "verify", proof);
    }

    private async Task ListChainAsync(SurfaceList surface)
    {
        string trusted = gateway.Files["trusted.json"];
        await RunAsync(surface, gateway, "chain sync");
        await RunAsync(surface, "chain trust", "--network", network.File, "-o", trusted);
        JsonNode file = JsonNode.Parse(File.ReadAllText(trusted))!;
        surface.AddJson("file network $", file);

        string header = (string)file["trustedHeader"]!["base64"]!;
        await RunAsync(surface, "chain inspect", gateway.Files.Write("header", header), "--network", network.File);
        await RunAsync(surface, "chain inspect", gateway.Files.Write("headers", $"[\"{header}\",\"{header}\"]"), "--network", network.File);
        await RunAsync(surface, "chain inspect", gateway.Files.Write("script", "12139e"), "--as", "script");
        await RunAsync(surface, "script run", "12139e");
        await RunAsync(surface, "script run", "38");
    }

    private async Task ListFilesAsync(SurfaceList surface)
    {
        await RunAsync(surface, "encode", device.Files["fridge.csv"], "-o", device.Files["fridge.entl"]);
        await RunAsync(surface, "init", "--network", network.File, "--data", device.Files["new"]);
        await RunAsync(surface, device, "key address");
        (await device.RunAsync("key", "export", "-o", device.Files["wif"])).Expect();
        await RunAsync(surface, "key import", device.Files["wif"], "--data", device.Files["imported"]);
        await RunAsync(surface, device, "backup", "-o", device.Files["backup"]);
        await RunAsync(surface, "restore", device.Files["backup"], "--replace", "--data", device.Files["new"]);
    }

    [GeneratedRegex("N[1-9A-HJ-NP-Za-km-z]{33}")]
    private static partial Regex Address();
}
