using System.Diagnostics;
using System.Globalization;

namespace EdgeNode.EndToEnd.Tests;

public sealed class DemoTests
{
    [Fact]
    public async Task The_demo_tells_of_a_fridge_that_warms()
    {
        (string[] lines, string[] rows) = await RunAsync(expectedStatus: 1);
        string[] story =
        [
            "^raised: .*above 8 °C", "^acknowledged: .*The door was ajar", "^cleared: ", "^Wrote .*report.html.* A rule was broken",
            "^AUTHENTIC, BUT A RULE IS BROKEN: .*, complete\\.", "alarmRaised", "alarmAcknowledged", "alarmCleared", "^The report shows what its proof holds",
            "^REFUSED: The report was changed", "^REFUSED: The readings were changed", "^AUTHENTIC, BUT .*NOT COMPLETE",
        ];
        Assert.Matches($"(?m){string.Join("(?s:.*)", story)}", string.Join('\n', lines));
        Assert.Equal("time,temperature (°C)", rows[0]);
        Assert.Contains(rows, row => row.EndsWith(",12.5", StringComparison.Ordinal));
    }

    [Fact]
    public async Task The_demo_gives_back_every_value_of_a_real_file()
    {
        string file = Repository.SharedData("sensors/household-power.csv");
        IEnumerable<string> expected = File.ReadLines(file).Skip(1).Select(line => line.Split(';')).Select(cells => string.Join(
            ',',
            [$"{DateTime.ParseExact($"{cells[0]} {cells[1]}", "d/M/yyyy HH:mm:ss", CultureInfo.InvariantCulture):s}Z", .. cells[2..].Select(cell => cell == "?" ? "" : cell)]));

        (string[] lines, string[] rows) = await RunAsync(expectedStatus: 0, file);
        Assert.Equal(expected, rows.Skip(1));
        Assert.Matches("(?m)^AUTHENTIC: (?s:.*)^was: .*\nnow: .*\nREFUSED: The readings were changed", string.Join('\n', lines));
    }

    /// <summary>Runs the demo, then the command that it prints, and gives the demo's output and the verified rows.</summary>
    private static async Task<(string[] Lines, string[] Rows)> RunAsync(int expectedStatus, params string[] arguments)
    {
        var start = new ProcessStartInfo(Path.Combine(Repository.Root, "demo.sh"), arguments);
        (start.Environment["EDGENODE_BINARY"], start.Environment["EDGENODE_DEVNET_BINARY"]) = (Repository.EdgeNode, Repository.DevNet);
        using var demo = new Child(start);
        string[] lines = (await demo.FinishAsync()).Expect().Output.TrimEnd().Split('\n');
        string folder = Path.GetDirectoryName(lines[^3]["The proof is ".Length..])!;

        Assert.DoesNotContain(Directory.EnumerateDirectories("/proc"), process => Mentions(process, folder));
        Outcome again = await Child.RunAsync("bash", "-c", lines[^1] + " --csv");
        Directory.Delete(folder, recursive: true);
        return (lines, again.Expect(expectedStatus).Output.TrimEnd('\n').Split('\n'));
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
