using System.Diagnostics;
using System.Runtime.InteropServices;

namespace EdgeNode.Benchmarks;

/// <summary>Gets a suite what it measures: Debian's peers, and the Native AOT binary.</summary>
public static class Published
{
    /// <summary>Installs the Debian packages that are missing.</summary>
    public static void Need(params string[] packages) => Run("bash", ["scripts/need.sh", .. packages]);

    /// <summary>Publishes for this machine and points <c>EDGENODE_BINARY</c> at the result, unless that variable is set already.</summary>
    public static void EnsureBinary()
    {
        if (Environment.GetEnvironmentVariable("EDGENODE_BINARY") is null)
        {
            Environment.SetEnvironmentVariable("EDGENODE_BINARY", For($"linux-{RuntimeInformation.OSArchitecture}".ToLowerInvariant()));
            Environment.SetEnvironmentVariable("EDGENODE_DEVNET_BINARY", Path.Combine(Checkout.Root, "artifacts/devnet/edgenode-devnet"));
        }
    }

    /// <summary>Publishes for a runtime, and gives the binary's path.</summary>
    public static string For(string runtime)
    {
        Console.Error.WriteLine($"Publishing for {runtime}");
        Run("dotnet", ["tool", "restore"]);
        Run("dotnet", ["pwsh", "publish.ps1", "-Runtime", runtime, "-NoPackages"]);
        return Path.Combine(Checkout.Root, "artifacts", runtime, "edgenode");
    }

    private static void Run(string program, string[] arguments)
    {
        using Process process = Process.Start(new ProcessStartInfo(program, arguments) { WorkingDirectory = Checkout.Root, RedirectStandardOutput = true })!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException($"{program} {string.Join(' ', arguments)} failed:\n{output}");
        }
    }
}
