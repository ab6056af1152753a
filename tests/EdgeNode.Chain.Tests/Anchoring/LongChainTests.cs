namespace EdgeNode.Chain.Tests.Anchoring;

public sealed class LongChainTests
{
    [Fact]
    public async Task Twenty_thousand_blocks_with_ten_handovers_take_at_most_200_headers_and_proofs_verify_from_genesis()
    {
        using Device device = await Device.CreateAsync();
        using PrivateNetwork network = await PrivateNetwork.StartAsync("--prefill", "20000", "--handovers", "10", "--fund", device.Address);
        device.Join(network.Json);

        var synced = await device.JsonAsync("chain", "sync");
        Assert.InRange((int)synced["height"]!, 20_001, int.MaxValue);
        Assert.InRange((int)synced["headersFetched"]!, 11, 200);
        Assert.Equal(10, (int)synced["handovers"]!);
        Assert.InRange((int)(await device.JsonAsync("chain", "sync"))["headersFetched"]!, 1, 2);
        await device.RecordAsync(1);
        (await device.RunAsync("anchor", "--wait")).Expect();
        Assert.Equal("1", await device.ProvenLevelsAsync(network.File));

        // A device that starts from a newer root still convinces those who trust only genesis.
        string newer = device.Files["newer.json"];
        (await EdgeNodeAsync("chain", "trust", "--network", network.File, "--height", "15000", "-o", newer)).Expect();
        using Device second = await Device.CreateAsync(networkFile: newer);
        await network.FundAsync(second.Address);
        await second.RecordAsync(2);
        (await second.RunAsync("anchor", "--wait")).Expect();
        Assert.Equal(2, (int)(await second.JsonAsync("chain", "sync"))["handovers"]!);
        Assert.Equal("2", await second.ProvenLevelsAsync(network.File, newer));
        Assert.Equal("1", await device.ProvenLevelsAsync(newer));
    }

    [Fact]
    public async Task A_newer_root_accepts_validators_who_have_returned_and_not_those_who_have_only_retired()
    {
        // Set 0 signs the first anchor, and then hands over. Sets 1, 2 and 3 follow, and set 0 returns unseen by the device.
        using Device device = await Device.CreateAsync();
        using PrivateNetwork network = await PrivateNetwork.StartAsync("--validators", "1", "--fund", device.Address);
        device.Join(network.Json);
        await device.RecordAsync(1);
        (await device.RunAsync("anchor", "--wait")).Expect();
        network.Stop();
        await network.ResumeAsync("--prefill", "1000", "--handovers", "4", "--validator-sets", "4", "--block-ms", "200");

        string newer = device.Files["newer.json"];
        (await EdgeNodeAsync("chain", "trust", "--network", network.File, "--height", "700", "-o", newer)).Expect();
        Assert.Equal("1", await device.ProvenLevelsAsync(network.File));
        Says("strangers", (await EdgeNodeAsync("verify", device.Files["proof"], "--network", newer)).Expect(1).Output);

        (await device.RunAsync("import", device.Files.Write("later.csv", "time,level\n2026-01-02T00:00:00Z,2\n"), "--stream", "later")).Expect();
        (await device.RunAsync("anchor", "--wait")).Expect();
        (await device.RunAsync("prove", "--stream", "later", "-o", device.Files["later"])).Expect();
        Says("AUTHENTIC", (await EdgeNodeAsync("verify", device.Files["later"], "--network", newer)).Expect().Output);
    }

    [Fact]
    public async Task Anchors_verify_while_validators_keep_leaving_and_returning()
    {
        using Device device = await Device.CreateAsync();
        using PrivateNetwork network = await PrivateNetwork.StartAsync("--handover-every", "2", "--validator-sets", "3", "--fund", device.Address);
        device.Join(network.Json);
        for (int level = 1; level <= 3; level++)
        {
            await device.RecordAsync(level);
            (await device.RunAsync("anchor", "--wait")).Expect();
        }

        Assert.Equal("1 2 3", await device.ProvenLevelsAsync(network.File));
    }
}
