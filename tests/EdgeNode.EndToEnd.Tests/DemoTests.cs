using System.Diagnostics;
using System.Globalization;

namespace EdgeNode.EndToEnd.Tests;

public sealed class DemoTests
{
    [Fact]
    public async Task The_demo_proves_this_machines_readings()
    {
        string[] rows = await RunAsync();
        Assert.StartsWith("time,load", rows[0], StringComparison.Ordinal);
        Assert.True(rows.Length > 2);
    }

    [Fact]
    public async Task The_demo_gives_back_every_value_of_a_real_file()
    {
        string file = Repository.SharedData("sensors/household-power.csv");
        IEnumerable<string> expected = File.ReadLines(file).Skip(1).Select(line => line.Split(';')).Select(cells => string.Join(
            ',',
            [$"{DateTime.ParseExact($"{cells[0]} {cells[1]}", "d/M/yyyy HH:mm:ss", CultureInfo.InvariantCulture):s}Z", .. cells[2..].Select(cell => cell == "?" ? "" : cell)]));

        Assert.Equal(expected, (await RunAsync(file)).Skip(1));
    }

    /// <summary>Runs the demo, then the command that it prints, and gives the verified rows.</summary>
    private static async Task<string[]> RunAsync(params string[] arguments)
    {
        var start = new ProcessStartInfo(Path.Combine(Repository.Root, "demo.sh"), arguments);
        (start.Environment["EDGENODE_BINARY"], start.Environment["EDGENODE_DEVNET_BINARY"]) = (Repository.EdgeNode, Repository.DevNet);
        using var demo = new Child(start);
        string[] lines = (await demo.FinishAsync()).Expect().Output.TrimEnd().Split('\n');
        string folder = Path.GetDirectoryName(lines[^3]["The proof is ".Length..])!;

        Assert.Equal(["AUTHENTIC", "was: ", "now: ", "REFUSED"], lines.SelectMany(line => ((string[])["AUTHENTIC", "was: ", "now: ", "REFUSED"]).Where(word => line.StartsWith(word, StringComparison.Ordinal))));
        Assert.Contains("changed", lines.Single(line => line.StartsWith("REFUSED", StringComparison.Ordinal)), StringComparison.Ordinal);
        Assert.DoesNotContain(Directory.EnumerateDirectories("/proc"), process => Mentions(process, folder));
        Outcome again = await Child.RunAsync("bash", "-c", lines[^1] + " --csv");
        Directory.Delete(folder, recursive: true);
        return again.Expect().Output.TrimEnd('\n').Split('\n');
    }

    private static bool Mentions(string process, string folder)
    {
        try
        {
            return (File.ReadAllText($"{process}/cmdline") + File.ReadAllText($"{process}/environ")).Contains(folder, StringComparison.Ordinal);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
