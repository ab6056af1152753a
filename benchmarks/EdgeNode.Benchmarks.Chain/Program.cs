using EdgeNode.Benchmarks;
using EdgeNode.Benchmarks.Chain;

return await Suite.RunAsync("chain", args, packages: [],
[
    new("headers", HeaderChecks.MeasureAsync),
    new("sync", Sync.MeasureAsync),
    new("traffic", Traffic.MeasureAsync),
]);
