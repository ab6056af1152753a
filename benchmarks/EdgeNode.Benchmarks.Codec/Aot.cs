using System.Diagnostics;
using System.Runtime.InteropServices;

namespace EdgeNode.Benchmarks.Codec;

/// <summary>This suite once more, compiled ahead of time for the same processors as the node.</summary>
internal static class Aot
{
    public const string TimingsOption = "--timings";

    public static Results Measure(string[] arguments)
    {
        const string Project = "EdgeNode.Benchmarks.Codec";
        string folder = Path.Combine(Checkout.Results, "codec-aot");
        Console.Error.WriteLine("Compiling with Native AOT");
        Run("dotnet", [
            "publish", Path.Combine(Checkout.Root, "benchmarks", Project), "--runtime", RuntimeInformation.RuntimeIdentifier, "-p:PublishAot=true",
            "--output", folder, "--nologo", "--verbosity", "quiet", "--disable-build-servers"]);
        string timings = Run(Path.Combine(folder, Project), [TimingsOption, .. arguments]);
        return new Results("AOT", [.. timings.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(Timing.FromLine)]);
    }

    private static string Run(string program, string[] arguments)
    {
        using Process process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new IOException($"{output}{program} failed. Native AOT needs clang or gcc; --jit does without.");
    }
}
