using EdgeNode.Chain;
using EdgeNode.Cli.Wiring;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Pipeline;
using Microsoft.Extensions.Logging.Abstractions;

namespace EdgeNode.Benchmarks.Store;

/// <summary>What a whole node writes, with its outbox and its anchoring on a private network, with all default intervals sped up alike.</summary>
internal static class Wear
{
    private const int Speed = 200;
    private const int Hours = 6;

    private static readonly TimeSpan ReadEvery = TimeSpan.FromSeconds(10);

    public static async Task MeasureAsync(Report report)
    {
        using var files = new TempFolder();
        var key = KeyPair.Generate();
        using PrivateNetwork network = await PrivateNetwork.StartAsync("--fund", key.Address, "--block-ms", "100");
        SettingsTable Table(string name, string value) => new SettingsTable().Set(name, value);
        NodeSettings defaults = NodeSettings.Read(Table("network", network.File).Set("mqtt", Table("listen", $"127.0.0.1:{Loopback.FreePort()}")));
        NodeSettings settings = defaults with
        {
            Store = defaults.Store with { SyncEvery = defaults.Store.SyncEvery / Speed, SealEvery = defaults.Store.SealEvery / Speed },
            Anchor = defaults.Anchor with { Every = defaults.Anchor.Every / Speed },
        };

        var disk = new WatchedDisk(files.Path);
        using var node = new Node(settings, key, disk, DeviceClock.System, NullLogger.Instance, isService: true);
        int anchors = 0;
        node.Store.Reading.Anchored += _ => anchors++;
        using var stop = new CancellationTokenSource();
        Task running = node.Runner.RunAsync(stop.Token);
        await node.Runner.Ready;
        var signal = new Signal();
        using var timer = new PeriodicTimer(ReadEvery / Speed);
        for (int row = 0; row < TimeSpan.FromHours(Hours) / ReadEvery && await timer.WaitForNextTickAsync(); row++)
        {
            await node.Recorder.RecordAsync([new Reading("sensors", Signal.StartNanos + UnixNanos.From(ReadEvery * row), TimeOrigin.SyncedClock, signal.Next())], null, stop.Token);
        }

        await stop.CancelAsync();
        await running;
        Xunit.Assert.True(anchors >= 0.8 * TimeSpan.FromHours(Hours) / defaults.Anchor.Every, $"Only {anchors} anchors were made, so the figure would be too low.");
        static double PerDay(double count) => count * 24 / Hours;
        static double Megabytes(long pages) => PerDay(pages) * WatchedDisk.PageBytes / 1e6;
        Report.Table(
            $"Writes for ten channels every ten seconds, from {Hours} hours at {Speed} times the speed:",
            ["Each day", "Amount"],
            [["Journal, MB", Megabytes(disk.JournalPages)], ["Volumes, MB", Megabytes(disk.OtherPages)], ["Syncs", PerDay(disk.Syncs)], ["Anchors", PerDay(anchors)]]);
        report.Figure("megabytesWrittenPerDay", Megabytes(disk.JournalPages + disk.OtherPages), "at most 22");
    }
}
