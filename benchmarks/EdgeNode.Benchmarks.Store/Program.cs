using EdgeNode.Benchmarks;
using EdgeNode.Benchmarks.Store;

// The arguments name the parts to run. With none, all run but "year".
(string Name, Func<Report, Task> Measure)[] parts =
[
    ("refusals", Refusals.MeasureAsync), ("import", Import.MeasureAsync), ("house", Household.MeasureAsync), ("streams", ThousandStreams.MeasureAsync),
    ("wear", Wear.MeasureAsync), ("growth", Growth.MeasureAsync), ("proof", LongProof.MeasureAsync), ("year", LongProof.MeasureYearAsync),
];
if (args.Except(parts.Select(part => part.Name)).FirstOrDefault() is { } unknown)
{
    Console.Error.WriteLine($"'{unknown}' is not a part of this suite. The parts: {string.Join(' ', parts.Select(part => part.Name))}.");
    return 2;
}

Published.Need("sqlite3", "time");
Published.EnsureBinary();

// The temporary folder may be in memory, where a sync costs nothing.
Environment.SetEnvironmentVariable("TMPDIR", Checkout.Results);
var report = new Report("store");
foreach ((_, Func<Report, Task> measure) in parts.Where(part => args.Length == 0 ? part.Name != "year" : args.Contains(part.Name)))
{
    await measure(report);
}

report.Save(isWholeSuite: args.Length == 0);
return 0;
