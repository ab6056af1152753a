namespace EdgeNode.Benchmarks;

/// <summary>A part of a suite that can be run alone.</summary>
/// <param name="Name">The argument that names it.</param>
/// <param name="MeasureAsync">Prints its tables and notes its figures.</param>
/// <param name="RunsOnlyWhenNamed">Whether a run of the whole suite leaves it out.</param>
public sealed record Part(string Name, Func<Report, Task> MeasureAsync, bool RunsOnlyWhenNamed = false);

/// <summary>Runs a suite that measures the published binary.</summary>
public static class Suite
{
    /// <summary>Runs the parts that the arguments name, or with none the whole suite, and returns the exit status.</summary>
    /// <param name="name">The suite's name.</param>
    /// <param name="arguments">The program's arguments.</param>
    /// <param name="packages">The Debian packages that it needs.</param>
    /// <param name="parts">Its parts, in the order in which they run.</param>
    public static async Task<int> RunAsync(string name, string[] arguments, string[] packages, Part[] parts)
    {
        if (arguments.Except(parts.Select(part => part.Name)).FirstOrDefault() is { } unknown)
        {
            Console.Error.WriteLine($"'{unknown}' is not a part of this suite. The parts: {string.Join(' ', parts.Select(part => part.Name))}.");
            return 2;
        }

        Published.Need(packages);
        Published.EnsureBinary();

        // The temporary folder may be in memory, where a sync costs nothing.
        Environment.SetEnvironmentVariable("TMPDIR", Checkout.Results);

        bool isWholeSuite = arguments.Length == 0;
        var report = new Report(name);
        foreach (Part part in parts.Where(part => isWholeSuite ? !part.RunsOnlyWhenNamed : arguments.Contains(part.Name)))
        {
            await part.MeasureAsync(report);
        }

        report.Save(isWholeSuite);
        return 0;
    }
}
