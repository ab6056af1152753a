using System.Text.Json.Nodes;

namespace EdgeNode.Mqtt.Tests.EndToEnd;

/// <summary>Devices with no GAS, whose network file names no peer, and gateways, over Mosquitto and the reference node.</summary>
public sealed class FleetTests : IDisposable
{
    private readonly Mosquitto broker = new();
    private readonly List<Device> all = [];

    public void Dispose()
    {
        all.ForEach(device => device.Dispose());
        broker.Dispose();
    }

    [Fact]
    public async Task A_device_and_its_gateway_can_both_prove_even_after_the_device_is_gone()
    {
        Device[] made = await CreateAsync(3);
        (Device gateway, Device device, Device stranger) = (made[0], made[1], made[2]);
        using PrivateNetwork network = await PrivateNetwork.StartAsync("--fund", gateway.Address, "--prefill", "20", "--handovers", "2");
        await JoinAsync(network, device, "4.25");
        await Task.WhenAll(ServeAsync(network, gateway, device), JoinAsync(network, stranger, "9"));
        (await device.RunAsync("anchor", "--wait")).Expect();
        Assert.Equal("t | 4.25", await device.VerifiedAsync("fridge", network));

        await (await stranger.StartNodeAsync()).PrintedAsync("is not among its allowed devices");
        Assert.Contains("is not among its allowed devices", (await stranger.RunAsync("anchor", "--wait", "--timeout", "1s")).Expect(3).Errors, StringComparison.Ordinal);

        Directory.Delete(device.Data, recursive: true);
        (await gateway.Node!.StopAsync()).Expect();
        Assert.Equal("t | 4.25", await gateway.VerifiedAsync("fridge", network, device));
        Assert.Equal(device.Address, (string?)(await gateway.StatusAsync())["gateway"]!["devices"]![0]!["address"]);
    }

    [Fact]
    public async Task When_one_of_two_gateways_is_killed_every_device_still_gets_its_receipt()
    {
        Device[] made = await CreateAsync(5);
        (Device[] gateways, Device[] devices) = (made[..2], made[2..]);
        using PrivateNetwork network = await PrivateNetwork.StartAsync("--fund", gateways[0].Address, "--fund", gateways[1].Address);
        await Task.WhenAll(gateways.Select(gateway => ServeAsync(network, gateway, devices)));
        await Task.WhenAll(devices.Select(async device =>
        {
            await JoinAsync(network, device, "1");
            await device.StartNodeAsync();
            (await device.RunAsync("anchor", "--wait")).Expect();
        }));

        string used = (string)(await devices[0].StatusAsync())["via"]!["gateway"]!;
        await Task.WhenAll(devices.Select(device => ImportAsync(device, "2026-01-02", "2")));
        gateways.Single(gateway => gateway.Address == used).Node!.Kill();
        await Task.WhenAll(devices.Select(async device =>
        {
            (await device.RunAsync("anchor", "--wait")).Expect();
            Assert.Equal("t | 1 | 2", await device.VerifiedAsync("fridge", network));
        }));

        // The survivor has been given the earlier batch with its receipt, so its proof is the device's own, byte for byte.
        Device survivor = gateways.Single(gateway => gateway.Address != used);
        (await devices[0].RunAsync("prove", "--stream", "fridge", "-o", survivor.Files["own"])).Expect();
        (await survivor.RunAsync("prove", "--stream", "fridge", "--device", devices[0].Address, "-o", survivor.Files["copy"])).Expect();
        Assert.Equal(File.ReadAllBytes(survivor.Files["own"]), File.ReadAllBytes(survivor.Files["copy"]));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Version_0_1_0_works_as_the_device_or_as_the_gateway_and_verifies_format_1(bool isTheDevice)
    {
        string old = Repository.ReleasedBinary("0.1.0");
        await broker.StartAsync();
        all.AddRange(await Task.WhenAll(Device.CreateAsync(binary: old), Device.CreateAsync()));
        (Device older, Device newer) = (all[0], all[1]);
        (Device device, Device gateway) = isTheDevice ? (older, newer) : (newer, older);
        using PrivateNetwork network = await PrivateNetwork.StartAsync("--validators", "1", "--fund", gateway.Address);
        await Task.WhenAll(ServeAsync(network, gateway, device), JoinAsync(network, device, "4.25"));
        (await device.RunAsync("anchor", "--wait")).Expect();

        string proof = device.Files["proof"];
        async Task<string> VerifiedAsync(string verifier, Device prover, params string[] options)
        {
            (await prover.RunAsync(["prove", "--stream", "fridge", "--device", device.Address, "-o", proof, .. options])).Expect();
            return (await Child.RunAsync(verifier, "verify", proof, "--network", network.File, "--device", device.Address, "--expect", "t between 2 and 8")).Expect().Output;
        }

        Assert.StartsWith("AUTHENTIC AND WITHIN LIMITS: 1 reading", await VerifiedAsync(old, newer, "--format", "1"), StringComparison.Ordinal);
        Assert.Contains("NOT COMPLETE", await VerifiedAsync(Repository.EdgeNode, older), StringComparison.Ordinal);

        // Once the device is upgraded, its proofs are complete through either gateway, with the readings from before.
        device.Binary = Repository.EdgeNode;
        await ImportAsync(device, "2026-01-02", "5");
        (await device.RunAsync("anchor", "--wait")).Expect();
        foreach (Device prover in new[] { device, newer }.Distinct())
        {
            Assert.Matches(@"^AUTHENTIC AND WITHIN LIMITS: 2 readings .*, complete\.", await VerifiedAsync(Repository.EdgeNode, prover));
        }
    }

    private async Task<Device[]> CreateAsync(int count)
    {
        await broker.StartAsync();
        all.AddRange(await Task.WhenAll(Enumerable.Range(0, count).Select(_ => Device.CreateAsync())));
        return [.. all];
    }

    private async Task ServeAsync(PrivateNetwork network, Device gateway, params Device[] devices)
    {
        string addresses = string.Join(", ", devices.Select(device => $"'{device.Address}'"));
        gateway.Configure($"[anchor]\nevery = '1h'\n[mqtt]\nbroker = '{broker.Url}'\n[gateway]\nmin_interval = '1s'\ndevices = [{addresses}]\n", network.File);
        await (await gateway.StartNodeAsync()).PrintedAsync("Connected to the MQTT broker");
    }

    private Task JoinAsync(PrivateNetwork network, Device device, string value)
    {
        JsonNode file = JsonNode.Parse(network.Json)!;
        file["peers"] = new JsonArray();
        device.Configure($"[anchor]\nvia = 'mqtt'\n[mqtt]\nbroker = '{broker.Url}'\n", device.Files.Write("network.json", file.ToJsonString()));
        return ImportAsync(device, "2026-01-01", value);
    }

    private static async Task ImportAsync(Device device, string day, string value) =>
        (await device.RunAsync("import", device.Files.Write("in.csv", $"time,t\n{day}T00:00:00Z,{value}\n"), "--stream", "fridge")).Expect();
}
