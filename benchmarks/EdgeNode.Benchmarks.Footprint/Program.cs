using EdgeNode.Benchmarks;
using EdgeNode.Benchmarks.Footprint;

// With "running" as its argument, the arm64 binary is not built.
Published.Need("mosquitto-clients");
Published.EnsureBinary();
var report = new Report("footprint");
if (args is not ["running"])
{
    report.Figure("binaryMegabytes", new FileInfo(Published.For("linux-arm64")).Length / 1e6, "at most 23");
}

await RunningNode.MeasureAsync(report);
report.Save();
