using EdgeNode.Benchmarks;
using EdgeNode.Benchmarks.Store;

// The arguments name the parts to run. With none, all run.
(string Name, Func<Report, Task> Measure)[] parts =
[
    ("import", Import.MeasureAsync), ("house", Household.MeasureAsync), ("streams", ThousandStreams.MeasureAsync), ("wear", Wear.MeasureAsync),
    ("growth", Growth.MeasureAsync), ("proof", LongProof.MeasureAsync), ("refusals", Refusals.MeasureAsync),
];
Published.Need("sqlite3", "time");
Published.EnsureBinary();

// The temporary folder may be in memory, where a sync costs nothing.
Environment.SetEnvironmentVariable("TMPDIR", Checkout.Results);
var report = new Report("store");
foreach ((_, Func<Report, Task> measure) in parts.Where(part => args.Length == 0 || args.Contains(part.Name)))
{
    await measure(report);
}

report.Save();
