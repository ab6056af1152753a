namespace EdgeNode.Benchmarks.Chain;

/// <summary>
/// What the running node sends and receives for an anchor, from dialling its peers until it has closed the links again. It is
/// then silent until the next, and skips the blocks between, so a day is 144 times that.
/// </summary>
internal static class Traffic
{
    private const int Anchors = 6;
    private const int Peers = 4;
    private const int AnchorsPerDay = 144;

    public static async Task MeasureAsync(Report report)
    {
        using Device device = await Device.CreateAsync();
        using PrivateNetwork network = await PrivateNetwork.StartAsync("--block-ms", "3000", "--prefill", "200", "--fund", device.Address);
        using var relay = new Relay(network.Endpoint, Peers);
        device.Configure("[anchor]\nevery = '10m'\n[[source]]\ntype = 'system'\nevery = '1s'", device.Files.Write("network.json", relay.Reroute(network.Json)));
        await device.StartNodeAsync();

        async Task<int> PaidAsync() => (int)(await device.RunAsync("status", "--json")).Expect().Json["fees"]!["anchors"]!;
        while (await PaidAsync() < Anchors)
        {
            (await device.RunAsync("anchor", "--wait")).Expect();
            await relay.CountAsync();
        }

        (long payload, long withHeaders) = await relay.CountAsync();
        double paid = await PaidAsync();
        Report.Table(
            $"An anchor every ten minutes, with {Peers} peers, 7 validators and 3-second blocks, the mean of {paid}:",
            ["Counted", "kB per anchor", "MB per day"],
            new[] { ("Neo messages", payload), ("With TCP and IP headers", withHeaders) }
                .Select(row => new object[] { row.Item1, row.Item2 / paid / 1e3, row.Item2 / paid * AnchorsPerDay / 1e6 }));
        report.Figure("megabytesPerDay", withHeaders / paid * AnchorsPerDay / 1e6, "at most 5");
    }
}
