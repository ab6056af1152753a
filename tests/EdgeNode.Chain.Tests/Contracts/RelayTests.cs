using System.Text.Json.Nodes;

namespace EdgeNode.Chain.Tests.Contracts;

public sealed class RelayTests
{
    [Fact]
    public async Task A_contract_is_compiled_deployed_fed_and_read_on_the_reference_node()
    {
        using Device device = await Device.CreateAsync();
        using PrivateNetwork network = await StartAsync(device);
        await device.AssertContractJobAsync(toml => device.Join(network.Json, toml: toml));

        Says("latest(channel: String): Array", (await EdgeNodeAsync("chain", "inspect", device.Files["out/fridge.nef"])).Expect().Output);
        Says("Already Exists", (await device.RunAsync("contract", "deploy", device.Files["out/fridge.nef"])).Expect(1).Errors);
        string other = KeyPair.Generate().Address;
        Says("'amount' must be a whole number", (await device.RunAsync("contract", "invoke", "gas", "transfer", device.Address, other, "1.5", "null")).Expect(2).Errors);
        Assert.Equal("true", await device.InvokeAsync("GasToken", "transfer", device.Address, other, "150000000", "null", "--send"));
        Assert.Equal(1.5m, await network.BalanceAsync(other));
    }

    [Fact]
    public async Task With_no_server_a_running_node_sends_a_breach_within_its_budget_and_calls_the_outcome_unknown()
    {
        using Device device = await Device.CreateAsync();
        using PrivateNetwork network = await StartAsync(device);
        void Configure(string toml) => device.Join(network.Json, file => file.AsObject().Remove("rpc"), toml);
        Configure(Fridge.Table);
        JsonNode deployed = await device.DeployAsync();
        string hash = (string)deployed["hash"]!;
        await device.RecordTemperaturesAsync(0, "9 9 9 9");

        Configure($"{Fridge.Table}contract = '{hash}'\n[anchor]\ncontract_daily_budget = 0.01");
        Says("raise contract_daily_budget", (await device.RunAsync("anchor", "--wait")).Expect().Errors);

        Configure($"{Fridge.Table}contract = '{hash}'\ncontract_every = '200ms'");
        await device.StartNodeAsync();
        await device.RecordTemperaturesAsync(4, "4 5");
        await Wait.UntilAsync(async () => (int)(await device.JsonAsync("status"))["contracts"]![0]!["sent"]! == 4);
        Assert.Equal(("UNKNOWN", "unknown"), ((string?)deployed["state"], (string?)(await device.JsonAsync("status"))["contracts"]![0]!["outcome"]));
        Assert.Equal("1767225900000 5 0", await device.InvokeAsync(hash, "latest", "temperature", "--network", network.File));
        Assert.Equal("1", await device.InvokeAsync(hash, "breaches", "--network", network.File));
    }

    [Fact]
    public async Task A_gateway_pays_only_for_the_contracts_that_it_lists()
    {
        using Device device = await Device.CreateAsync(), gateway = await Device.CreateAsync();
        using PrivateNetwork network = await StartAsync(device, gateway);
        device.Join(network.Json, toml: Fridge.Table);
        string hash = (string)(await device.DeployAsync())["hash"]!;
        decimal balance = await network.BalanceAsync(device.Address);
        int port = Loopback.FreePort();
        Task ServeAsync(string contracts)
        {
            gateway.Join(network.Json, toml: $"[mqtt]\nlisten = '127.0.0.1:{port}'\n[gateway]\ndevices = ['{device.Address}']\ncontracts = [{contracts}]");
            return gateway.StartNodeAsync();
        }

        device.Join(network.Json, toml: $"{Fridge.Table}contract = '{hash}'\n[anchor]\nvia = 'mqtt'\n[mqtt]\nbroker = 'mqtt://127.0.0.1:{port}'");
        await device.RecordTemperaturesAsync(0, "4.5");
        await ServeAsync("");
        Says("is not in 'contracts' under [gateway]", (await device.RunAsync("anchor", "--wait")).Expect().Errors);

        await ServeAsync($"'{hash}'");
        (await device.RunAsync("anchor", "--wait")).Expect();
        Assert.Equal(("1767225600000 45 1", balance), (await device.InvokeAsync(hash, "latest", "temperature"), await network.BalanceAsync(device.Address)));
    }

    [Fact]
    public async Task A_deployment_with_MainNets_magic_shows_its_cost_and_is_not_sent_unless_agreed_to()
    {
        var chain = new PaperChain(100) { Magic = NetworkFile.MainNet.Magic };
        using var peer = new MockPeer(chain);
        using Device device = await Device.CreateAsync();
        device.Join(chain.Network(peer).ToJson(), toml: Fridge.Table);
        (await device.RunAsync("contract", "compile", "--stream", "fridge", "-o", device.Files["out"])).Expect();

        Outcome refused = await Child.RunAsync("sh", "-c", "echo no | \"$@\"", "sh", Repository.EdgeNode, "contract", "deploy", device.Files["out/fridge.nef"], "--data", device.Data);
        Says("This costs 10.", refused.Expect(2).Errors);
        Assert.Equal(0, peer.Links);
    }

    private static Task<PrivateNetwork> StartAsync(params Device[] funded) =>
        PrivateNetwork.StartAsync(["--validators", "1", "--rpc", .. funded.SelectMany(device => (string[])["--fund", device.Address])]);
}
