using System.Runtime.InteropServices;
using EdgeNode.Benchmarks;
using EdgeNode.Benchmarks.Mqtt;
using EdgeNode.Testing;

// With "ingest" or "fleet" as its argument, only that half is run.
await RunAsync("bash", "scripts/need.sh", "mosquitto", "mosquitto-clients");
if (Environment.GetEnvironmentVariable("EDGENODE_BINARY") is null)
{
    await Console.Error.WriteLineAsync("Publishing the Native AOT binary");
    await RunAsync("dotnet", "tool", "restore");
    await RunAsync("dotnet", "pwsh", "publish.ps1");
    string runtime = $"linux-{RuntimeInformation.OSArchitecture}".ToLowerInvariant();
    Environment.SetEnvironmentVariable("EDGENODE_BINARY", Path.Combine(Checkout.Root, "artifacts", runtime, "edgenode"));
    Environment.SetEnvironmentVariable("EDGENODE_DEVNET_BINARY", Path.Combine(Checkout.Root, "artifacts/devnet/edgenode-devnet"));
}

var report = new Report("mqtt");
if (args is not ["fleet"])
{
    await Ingest.MeasureAsync(report);
}

if (args is not ["ingest"])
{
    await Fleet.MeasureAsync(report);
}

report.Save();

static async Task RunAsync(string program, params string[] arguments)
{
    using var child = new Child(new(program, arguments) { WorkingDirectory = Checkout.Root });
    (await child.FinishAsync(TimeSpan.FromMinutes(30))).Expect();
}
