using EdgeNode.Benchmarks;
using EdgeNode.Benchmarks.Mqtt;

// With "ingest" or "fleet" as its argument, only that half is run.
Published.Need("mosquitto", "mosquitto-clients", "time");
Published.EnsureBinary();

// The temporary folder may be in memory, where a sync costs nothing.
Environment.SetEnvironmentVariable("TMPDIR", Checkout.Results);
var report = new Report("mqtt");
if (args is not ["fleet"])
{
    await Ingest.MeasureAsync(report);
}

if (args is not ["ingest"])
{
    await Fleet.MeasureAsync(report);
}

report.Save(isWholeSuite: args is not ["fleet" or "ingest"]);
