using System.Diagnostics;
using EdgeNode.Codec;

namespace EdgeNode.Benchmarks.Store;

/// <summary>The same CSV through <c>edgenode import</c> and through sqlite3's <c>.import</c>, as whole commands, both synced.</summary>
internal static class Import
{
    private const int Rows = 1_000_000;
    private const int Rounds = 5;

    public static async Task MeasureAsync(Report report)
    {
        using var files = new TempFolder();
        var signal = new Signal();
        File.WriteAllLines(files["generated.csv"], Enumerable.Range(0, Rows)
            .Select(row => $"{UnixNanos.Format(Signal.StartNanos + (row * 10 * UnixNanos.PerSecond))},{string.Join(',', signal.Next().Select(field => field.Value))}")
            .Prepend($"time,{string.Join(',', Signal.Channels.Select(channel => channel.Name))}"));

        List<object[]> rows = [await CompareAsync(files["generated.csv"], ",")];
        foreach ((string name, string separator) in new[] { ("jena-weather-2024.csv", ","), ("household-power.csv", ";") })
        {
            string path = Path.Combine(Checkout.SharedData, "sensors", name);
            rows.AddRange(File.Exists(path) ? [await CompareAsync(path, separator)] : []);
        }

        Report.Table($"Import, the median of {Rounds} rounds:", ["File", "Rows", "edgenode ms", "sqlite3 ms", "Times as fast", "edgenode kB", "sqlite3 kB"], rows);
        report.Figure("importVsSqlite", (double)rows[0][4], "at least 3");
        if (rows.Find(row => row[0] is "household-power") is { } small)
        {
            report.Figure("smallImportVsSqlite", (double)small[4], "at least 0.8");
        }
    }

    private static async Task<object[]> CompareAsync(string csv, string separator)
    {
        List<(double Ours, double Theirs)> times = [];
        (long readings, double ourSize, double theirSize) = (0, 0, 0);
        for (int round = 0; round < Rounds; round++)
        {
            using Device device = await Device.CreateAsync();
            string database = device.Files["readings.db"];
            long began = Stopwatch.GetTimestamp();
            readings = (long)(await device.RunAsync("import", csv, "--stream", "readings", "--json")).Expect().Json["readings"]!;
            double ours = Stopwatch.GetElapsedTime(began).TotalMilliseconds;

            began = Stopwatch.GetTimestamp();
            (await Child.RunAsync("sqlite3", database, "PRAGMA synchronous = FULL", ".mode csv", $".separator {separator}", $".import '{csv}' readings")).Expect();
            times.Add((ours, Stopwatch.GetElapsedTime(began).TotalMilliseconds));
            Xunit.Assert.Equal($"{readings}\n", (await Child.RunAsync("sqlite3", database, "SELECT count(*) FROM readings")).Output);
            (ourSize, theirSize) = (Folder.Bytes(device.Data, "store"), new FileInfo(database).Length);
        }

        (double ourMedian, double theirMedian) = (times.Select(time => time.Ours).Median(), times.Select(time => time.Theirs).Median());
        return [Path.GetFileNameWithoutExtension(csv), (double)readings, ourMedian, theirMedian, theirMedian / ourMedian, ourSize / 1000, theirSize / 1000];
    }
}
