using EdgeNode.Benchmarks;
using EdgeNode.Benchmarks.Store;

return await Suite.RunAsync("store", args, packages: ["sqlite3", "time"],
[
    new("refusals", Refusals.MeasureAsync),
    new("import", Import.MeasureAsync),
    new("house", Household.MeasureAsync),
    new("streams", ThousandStreams.MeasureAsync),
    new("wear", Wear.MeasureAsync),
    new("growth", Growth.MeasureAsync),
    new("proof", LongProof.MeasureAsync),
    new("year", LongProof.MeasureYearAsync, RunsOnlyWhenNamed: true),
]);
