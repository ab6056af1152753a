using System.Globalization;
using EdgeNode.Codec;
using EdgeNode.Inspector.Tests;

namespace EdgeNode.Benchmarks.Store;

/// <summary>What the published binary needs to write and to check the proof of a day and of a month, from a short store and a long one.</summary>
internal static class LongProof
{
    private const int ShortStoreDays = 3;
    private const int Rounds = 5;

    public static async Task MeasureAsync(Report report)
    {
        using var files = new TempFolder();
        var chain = new MadeUpChain(validatorCount: 7);
        string network = files.Write("network.json", chain.Network.ToJson());
        using Device shortStore = await FillAsync(chain, network, ShortStoreDays), longStore = await FillAsync(chain, network, MonthOfReadings.Days);

        Costs dayOfShort = await ProveAsync(shortStore, network, firstDay: 1, days: 1);
        Costs day = await ProveAsync(longStore, network, firstDay: 1, days: 1);
        Costs month = await ProveAsync(longStore, network, firstDay: 0, MonthOfReadings.Days);
        static object[] Row(string name, Costs costs) => [name, costs.Megabytes * 1000, costs.ProveSeconds * 1000, costs.VerifySeconds * 1000, costs.VerifyMegabytes];
        Report.Table(
            $"Proofs, the median of {Rounds} rounds:",
            ["Proof", "KB", "Prove CPU ms", "Verify CPU ms", "Verify resident MB"],
            [Row($"A day of {ShortStoreDays}", dayOfShort), Row($"A day of {MonthOfReadings.Days}", day), Row("The month", month)]);

        report.Figure("monthProofMegabytes", month.Megabytes, "at most 5");
        report.Figure("monthVerifySeconds", month.VerifySeconds, "under 10");
        report.Figure("monthVerifyResidentMegabytes", month.VerifyMegabytes);
        report.Figure("dayProofSizeGrowth", day.Megabytes / dayOfShort.Megabytes, "at most 1.5");
        report.Figure("dayProveTimeGrowth", day.ProveSeconds / dayOfShort.ProveSeconds, "at most 1.5");
    }

    private static async Task<Device> FillAsync(MadeUpChain chain, string network, int days)
    {
        Device device = await Device.CreateAsync(MonthOfReadings.Configuration, network);
        using SimulatedDevice recording = Growth.Open(device, chain, MonthOfReadings.Configuration);
        MonthOfReadings.Record(recording, days);
        return device;
    }

    private static async Task<Costs> ProveAsync(Device device, string network, int firstDay, int days)
    {
        string proof = device.Files["proof"];
        (string from, string to) = (UnixNanos.Format(MonthOfReadings.StartOfDay(firstDay)), UnixNanos.Format(MonthOfReadings.StartOfDay(firstDay + days) - 1));
        List<Costs> rounds = [];
        while (rounds.Count < Rounds)
        {
            (double proveSeconds, _) = await TimeAsync("prove", "--stream", SimulatedDevice.Fridge, "--from", from, "--to", to, "-o", proof, "--data", device.Data);
            (double verifySeconds, double resident) = await TimeAsync("verify", proof, "--network", network);
            rounds.Add(new Costs(new FileInfo(proof).Length / 1e6, proveSeconds, verifySeconds, resident));
        }

        double Median(Func<Costs, double> figure) => rounds.Select(figure).Median();
        return new Costs(rounds[0].Megabytes, Median(costs => costs.ProveSeconds), Median(costs => costs.VerifySeconds), Median(costs => costs.VerifyMegabytes));
    }

    /// <summary>A command's time on the processor, and its peak of resident memory.</summary>
    private static async Task<(double Seconds, double Megabytes)> TimeAsync(params string[] arguments)
    {
        Outcome outcome = (await Child.RunAsync("/usr/bin/time", ["--format=%U %S %M", Repository.EdgeNode, .. arguments])).Expect();
        double[] figures = [.. outcome.Errors.Trim().Split('\n')[^1].Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
        return (figures[0] + figures[1], figures[2] * 1024 / 1e6);
    }

    private sealed record Costs(double Megabytes, double ProveSeconds, double VerifySeconds, double VerifyMegabytes);
}
