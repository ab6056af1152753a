using System.Diagnostics;
using EdgeNode.Chain;
using EdgeNode.Core;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Proofs;
using EdgeNode.Storage;
using EdgeNode.Storage.Tests;

namespace EdgeNode.Benchmarks.Store;

/// <summary>A house of 100 sensors, sealed and anchored every ten minutes, with all its statements and receipts.</summary>
internal static class Household
{
    private const int Sensors = 100;
    private const int Days = 7;

    public static Task MeasureAsync(Report report)
    {
        using var files = new TempFolder();
        var chain = new MadeUpChain(validatorCount: 7);
        var key = KeyPair.Generate();
        var disk = new WatchedDisk(files.Path, syncs: false);
        var house = new House(Sensors, Signal.StartNanos);
        var statements = new StatementOptions(DeviceClock.System, (_, _, _) => new Dictionary<string, string> { ["source.1.type"] = "mqtt", ["source.1.topic"] = "zigbee2mqtt/+", ["version"] = Product.Version });
        int seals = (int)(TimeSpan.FromDays(Days) / (2 * House.SendEvery));
        List<double> sealTimes = [];
        using (var store = new Storage.Store(disk, key.ScriptHash, new StoreOptions { Magic = chain.Network.Magic, Statements = statements }))
        {
            for (int seal = 0; seal < seals; seal++)
            {
                store.Recording.Append([.. house.NextRound(), .. house.NextRound()]);
                long began = Stopwatch.GetTimestamp();
                store.Recording.Seal();
                sealTimes.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
                IReadOnlyList<Receipt> receipts = chain.Anchor(new HeadSigner(key, store.Reading, store.Anchoring).UnanchoredHeads(), house.NowNanos);
                store.Anchoring.AddReceipts(receipts);
                store.Recording.NoteBlock(new BlockId(receipts[0].Anchor.Header.Index, receipts[0].Anchor.Header.Hash));
            }
        }

        double bytes = Folder.Bytes(files.Path);
        Report.Table(
            $"A house of {Sensors} sensors, over {Days} days:",
            ["What", "Amount"],
            [["Stored each day, MB", bytes / Days / 1e6], ["Written to volumes each day, MB", disk.OtherPages * WatchedDisk.PageBytes / 1e6 / Days], ["A seal, median ms", sealTimes.Median()]]);
        report.Figure("storedBytesPerValueLive", bytes / (seals * 2.0 * Sensors * House.ValuesPerReading), "at most 10");
        return Task.CompletedTask;
    }
}
