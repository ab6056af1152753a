using EdgeNode.Benchmarks;
using EdgeNode.Benchmarks.Store;

// The arguments name the parts to run: import, wear, growth. With none, all run.
Published.Need("sqlite3");
Published.EnsureBinary();

// The temporary folder may be in memory, where a sync costs nothing.
Environment.SetEnvironmentVariable("TMPDIR", Checkout.Results);
var report = new Report("store");
foreach ((string name, Func<Report, Task> measure) in new (string, Func<Report, Task>)[] { ("import", Import.MeasureAsync), ("wear", Wear.MeasureAsync), ("growth", Growth.MeasureAsync) })
{
    await (args.Length == 0 || args.Contains(name) ? measure(report) : Task.CompletedTask);
}

report.Save();
