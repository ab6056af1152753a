using System.Diagnostics;
using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Inspector.Tests;

namespace EdgeNode.Benchmarks.Store;

/// <summary>The published binary on stores of 10 and 100 million values: ten channels a second, with an anchor every ten minutes.</summary>
internal static class Growth
{
    private const int RowsPerAnchor = 600;
    private const int Rounds = 11;

    public static async Task MeasureAsync(Report report)
    {
        using var files = new TempFolder();
        var chain = new MadeUpChain();
        string network = files.Write("network.json", chain.Network.ToJson());
        const string Configuration = "[anchor]\nevery = '1d'\n[[source]]\ntype = 'system'";
        using Device small = await Device.CreateAsync(Configuration, network), large = await Device.CreateAsync(Configuration, network);
        (Device Device, int Rows, List<double[]> Samples)[] stores = [(small, 1_000_000, []), (large, 10_000_000, [])];
        Array.ForEach(stores, store => Fill(store.Device, chain, store.Rows));
        for (int round = 0; round < Rounds; round++)
        {
            foreach ((Device device, int rows, List<double[]> samples) in stores)
            {
                samples.Add(await SampleAsync(device, fromRow: (long)rows * round / Rounds));
            }
        }

        double[][] medians = [.. stores.Select(store => Enumerable.Range(0, 3).Select(i => store.Samples.Select(sample => sample[i]).Median()).ToArray())];
        Report.Table(
            $"Growth, the median of {Rounds} rounds:",
            ["Values", "Store MB", "Start ms", "Prove an hour ms", "Peak resident MB"],
            stores.Select((store, i) => (object[])[store.Rows * 10.0, Folder.Bytes(store.Device.Data, "store") / 1e6, .. medians[i]]));
        foreach ((int i, string name) in ((string[])["startTimeGrowth", "proveOneHourGrowth", "residentGrowth"]).Index())
        {
            report.Figure(name, medians[1][i] / medians[0][i], "at most 1.5");
        }
    }

    /// <summary>Opens a device's store in this process, with no syncs, to fill it quickly.</summary>
    public static SimulatedDevice Open(Device device, MadeUpChain chain, string toml = "")
    {
        var key = KeyPair.FromWif(File.ReadAllLines(Path.Combine(device.Data, "device.key"))[1]);
        return new SimulatedDevice(toml, chain: chain, key: key, disk: new WatchedDisk(Path.Combine(device.Data, "store"), syncs: false));
    }

    private static void Fill(Device device, MadeUpChain chain, int rows)
    {
        Console.Error.WriteLine($"Filling a store with {rows * 10L:N0} values");
        using SimulatedDevice recording = Open(device, chain);
        var signal = new Signal();
        for (int first = 0; first < rows; first += RowsPerAnchor)
        {
            recording.NowNanos = TimeOf(first + RowsPerAnchor);
            recording.Record([.. Enumerable.Range(first, Math.Min(RowsPerAnchor, rows - first)).Select(row => new Reading("sensors", TimeOf(row), TimeOrigin.SyncedClock, signal.Next()))]);
            recording.Anchor();
        }
    }

    private static async Task<double[]> SampleAsync(Device device, long fromRow)
    {
        long began = Stopwatch.GetTimestamp();
        Child node = await device.StartNodeAsync();
        double start = Stopwatch.GetElapsedTime(began).TotalMilliseconds;

        began = Stopwatch.GetTimestamp();
        (await device.RunAsync("prove", "--stream", "sensors", "--from", UnixNanos.Format(TimeOf(fromRow)), "--to", UnixNanos.Format(TimeOf(fromRow + 3600)), "-o", device.Files["proof"])).Expect();
        double prove = Stopwatch.GetElapsedTime(began).TotalMilliseconds;

        double peak = Resident.PeakMegabytes(node.Id);
        (await node.StopAsync()).Expect();
        return [start, prove, peak];
    }

    private static long TimeOf(long row) => Signal.StartNanos + (row * UnixNanos.PerSecond);
}
