using System.Globalization;

namespace EdgeNode.Benchmarks;

public static class Resident
{
    private const string Label = "VmHWM:";

    /// <summary>The most that a running process has had in memory, its binary and shared libraries included.</summary>
    public static double PeakMegabytes(int process) => 1024 / 1e6 * long.Parse(
        File.ReadLines($"/proc/{process}/status").Single(line => line.StartsWith(Label, StringComparison.Ordinal))[Label.Length..^"kB".Length],
        CultureInfo.InvariantCulture);
}
