using EdgeNode.Benchmarks;
using EdgeNode.Benchmarks.Chain;

// The arguments name the parts to run: headers, sync, traffic. With none, all run.
bool Wanted(string part) => args.Length == 0 || args.Contains(part);
var report = new Report("chain");
if (Wanted("headers"))
{
    HeaderChecks.Measure(report);
}

foreach ((_, Func<Report, Task> measure) in new (string Name, Func<Report, Task>)[] { ("sync", Sync.MeasureAsync), ("traffic", Traffic.MeasureAsync) }.Where(part => Wanted(part.Name)))
{
    Published.EnsureBinary();
    await measure(report);
}

report.Save(isWholeSuite: args.Length == 0);
