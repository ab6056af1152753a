using System.Diagnostics;
using System.Globalization;

namespace EdgeNode.Benchmarks.Store;

/// <summary>The size of a month's proof, and what the published binary needs to check it.</summary>
internal static class LongProof
{
    public static async Task MeasureAsync(Report report)
    {
        using var files = new TempFolder();
        var chain = new MadeUpChain(validatorCount: 7);
        string network = files.Write("network.json", chain.Network.ToJson());
        File.WriteAllBytes(files["proof"], MonthOfReadings.Prove(chain));

        long began = Stopwatch.GetTimestamp();
        Outcome outcome = await Child.RunAsync("/usr/bin/time", "--format=%M", Repository.EdgeNode, "verify", files["proof"], "--network", network, "--expect", "temperature between 2 and 8");
        report.Figure("monthVerifySeconds", Stopwatch.GetElapsedTime(began).TotalSeconds, "under 10");
        report.Figure("monthVerifyResidentMegabytes", double.Parse(outcome.Expect().Errors, CultureInfo.InvariantCulture) * 1024 / 1e6);
        report.Figure("monthProofMegabytes", new FileInfo(files["proof"]).Length / 1e6, "at most 8");
    }
}
