using System.Diagnostics;

namespace EdgeNode.Benchmarks.Chain;

/// <summary>A first <c>chain sync</c>, as a whole command, from genesis.</summary>
internal static class Sync
{
    public static async Task MeasureAsync(Report report)
    {
        using PrivateNetwork network = await PrivateNetwork.StartAsync("--prefill", "20000", "--handovers", "10", "--block-ms", "3000");
        using var relay = new Relay(network.Endpoint, peers: 1);
        using Device device = await Device.CreateAsync();
        device.Configure("", device.Files.Write("network.json", relay.Reroute(network.Json)));

        long began = Stopwatch.GetTimestamp();
        var synced = (await device.RunAsync("chain", "sync", "--json")).Expect().Json;
        double millis = Stopwatch.GetElapsedTime(began).TotalMilliseconds;
        Report.Table(
            "A first sync, with 7 validators:",
            ["Height", "Handovers", "Headers fetched", "kB", "ms"],
            [[(long)synced["height"]!, (long)synced["handovers"]!, (long)synced["headersFetched"]!, (await relay.CountAsync()).WithHeaders / 1e3, millis]]);
        report.Figure("syncHeadersFetched", (double)synced["headersFetched"]!, "at most 200");
    }
}
