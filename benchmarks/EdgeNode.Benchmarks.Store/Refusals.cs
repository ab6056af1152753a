using System.Diagnostics;

namespace EdgeNode.Benchmarks.Store;

/// <summary>How long the published binary takes to refuse input beyond each limit, making the input included.</summary>
internal static class Refusals
{
    public static async Task MeasureAsync(Report report)
    {
        List<object[]> rows = [];
        foreach ((string name, BeyondLimit input) in BeyondLimit.All)
        {
            long began = Stopwatch.GetTimestamp();
            await input.CheckAsync();
            rows.Add([name, Stopwatch.GetElapsedTime(began).TotalMilliseconds]);
        }

        Report.Table("Refusals under a memory cap of 128 MB:", ["Limit", "ms"], rows);
        report.Figure("slowestRefusalMilliseconds", rows.Max(row => (double)row[1]), "at most 1,000");
    }
}
