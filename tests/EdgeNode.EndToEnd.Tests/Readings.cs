using System.Globalization;

namespace EdgeNode.EndToEnd.Tests;

/// <summary>CSV files in the very form that <c>export</c> writes, so that what comes back can be compared as text.</summary>
internal static class Readings
{
    public static string Csv(int rows, int first = 0) => "time,n,level\n" + string.Concat(Enumerable.Range(first, rows).Select(n =>
        string.Create(CultureInfo.InvariantCulture, $"{DateTime.UnixEpoch.AddSeconds(1_700_000_000 + n):s}Z,{n},{(long)n * n * 7919 % 100_003 / 100m:0.00}\n")));

    public static async Task<Outcome> ImportAsync(this Device device, string stream, string csv) =>
        await device.RunAsync("import", device.Files.Write($"{stream}.csv", csv), "--stream", stream);

    public static async Task<string> ExportAsync(this Device device, string stream) => (await device.RunAsync("export", "--stream", stream)).Expect().Output;

    /// <summary>Proves a stream, and gives what a stranger reads from the proof.</summary>
    public static async Task<string> ProvenAsync(this Device device, string stream, PrivateNetwork network)
    {
        (await device.RunAsync("prove", "--stream", stream, "-o", device.Files["proof"])).Expect();
        return (await Child.RunAsync(Repository.EdgeNode, "verify", device.Files["proof"], "--network", network.File, "--device", device.Address, "--csv")).Expect().Output;
    }

    public static async Task AuditIsCleanAsync(this Device device) => Assert.StartsWith("Clean: ", (await device.RunAsync("audit")).Expect().Output, StringComparison.Ordinal);
}
