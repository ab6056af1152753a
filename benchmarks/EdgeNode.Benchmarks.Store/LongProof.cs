using System.Diagnostics;
using System.Globalization;
using EdgeNode.Codec;
using EdgeNode.Inspector.Tests;

namespace EdgeNode.Benchmarks.Store;

/// <summary>What the published binary needs to write and to check the proof of a day and of a month, from a short store and a long one.</summary>
internal static class LongProof
{
    private const int ShortStoreDays = 3;
    private const int YearDays = 365;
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
        report.Figure("verifyVsOneCore", await SpeedUpAsync(longStore.Files["proof"], network), "at least 1.7");
        report.Figure("dayProofSizeGrowth", day.Megabytes / dayOfShort.Megabytes, "at most 1.5");
        report.Figure("dayProveTimeGrowth", day.ProveSeconds / dayOfShort.ProveSeconds, "at most 1.5");
    }

    /// <summary>A year of ten-minute anchors under one validator. The proof and its network file are kept, to be tried in a browser.</summary>
    public static async Task MeasureYearAsync(Report report)
    {
        string folder = Directory.CreateDirectory(Path.Combine(Checkout.Results, "year")).FullName;
        string network = Path.Combine(folder, "network.json");
        var chain = new MadeUpChain(validatorCount: 1);
        File.WriteAllText(network, chain.Network.ToJson());
        using Device device = await FillAsync(chain, network, YearDays);
        Costs year = await ProveAsync(device, network, firstDay: 0, YearDays, rounds: 1);
        File.Copy(device.Files["proof"], Path.Combine(folder, "year.proof"), overwrite: true);
        report.Figure("yearProofMegabytes", year.Megabytes);
        report.Figure("yearProveSeconds", year.ProveSeconds);
        report.Figure("yearVerifySeconds", year.VerifySeconds);
        report.Figure("yearVerifyResidentMegabytes", year.VerifyMegabytes);
    }

    /// <summary>How many times as fast <c>verify</c> is, by the clock, on all cores as when it is held to one.</summary>
    private static async Task<double> SpeedUpAsync(string proof, string network)
    {
        async Task<double> SecondsAsync(params string[] command)
        {
            long began = Stopwatch.GetTimestamp();
            (await Child.RunAsync(command[0], [.. command[1..], "verify", proof, "--network", network])).Expect();
            return Stopwatch.GetElapsedTime(began).TotalSeconds;
        }

        List<double> ratios = [];
        while (ratios.Count < Rounds)
        {
            ratios.Add(await SecondsAsync("taskset", "--cpu-list", "0", Repository.EdgeNode) / await SecondsAsync(Repository.EdgeNode));
        }

        return ratios.Median();
    }

    private static async Task<Device> FillAsync(MadeUpChain chain, string network, int days)
    {
        Device device = await Device.CreateAsync(MonthOfReadings.Configuration, network);
        using SimulatedDevice recording = Growth.Open(device, chain, MonthOfReadings.Configuration);
        MonthOfReadings.Record(recording, days);
        return device;
    }

    private static async Task<Costs> ProveAsync(Device device, string network, int firstDay, int days, int rounds = Rounds)
    {
        string proof = device.Files["proof"];
        (string from, string to) = (UnixNanos.Format(MonthOfReadings.StartOfDay(firstDay)), UnixNanos.Format(MonthOfReadings.StartOfDay(firstDay + days) - 1));
        List<Costs> samples = [];
        while (samples.Count < rounds)
        {
            (double proveSeconds, _) = await TimeAsync("prove", "--stream", SimulatedDevice.Fridge, "--from", from, "--to", to, "-o", proof, "--data", device.Data);
            (double verifySeconds, double resident) = await TimeAsync("verify", proof, "--network", network);
            samples.Add(new Costs(new FileInfo(proof).Length / 1e6, proveSeconds, verifySeconds, resident));
        }

        double Median(Func<Costs, double> figure) => samples.Select(figure).Median();
        return new Costs(samples[0].Megabytes, Median(costs => costs.ProveSeconds), Median(costs => costs.VerifySeconds), Median(costs => costs.VerifyMegabytes));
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
