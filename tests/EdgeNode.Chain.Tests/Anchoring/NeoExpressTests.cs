using System.Text.Json.Nodes;

namespace EdgeNode.Chain.Tests.Anchoring;

// Consensus with one-second blocks falls into view changes when it is starved, so nothing runs beside it.
[CollectionDefinition(DisableParallelization = true)]
[Collection(typeof(NeoExpressTests))]
public sealed class NeoExpressTests
{
    [Fact]
    public async Task The_main_job_and_contracts_work_against_four_dBFT_nodes_over_P2P_and_over_RPC()
    {
        using var express = new NeoExpress();
        await express.StartAsync();
        using Device device = await Device.CreateAsync();
        express.Admit(device);
        string network = device.Join(express.Network.ToJson(), file => file["rpc"] = express.Rpc);
        await device.RecordAsync(1);

        Says("0 GAS, enough for 0 days", (await device.RunAsync("status")).Output);
        await express.FundAsync(device.Address);
        await Wait.UntilAsync(async () => (decimal?)(await device.JsonAsync("status"))["fees"]!["leftGas"] == 1000);
        (await device.RunAsync("anchor", "--wait")).Expect();
        JsonNode fees = (await device.JsonAsync("status"))["fees"]!;
        Assert.Equal((1, 1000m), ((int)fees["anchors"]!, (decimal)fees["leftGas"]! + (decimal)fees["spentGas"]!));

        device.Join(express.Network.ToJson(), file => file["peers"] = new JsonArray([.. express.Peers.Select(peer => (JsonNode)peer)]));
        await device.RecordAsync(2);
        (await device.RunAsync("anchor", "--wait")).Expect();
        Assert.Equal("1 2", await device.ProvenLevelsAsync(network));

        await device.AssertContractJobAsync(toml => device.Join(express.Network.ToJson(), file => file["rpc"] = express.Rpc, toml));
    }
}
