using System.Diagnostics;
using System.Runtime.InteropServices;

namespace EdgeNode.EndToEnd.Tests;

/// <summary>The packages as a user gets them, outside the checkout.</summary>
public sealed class PackageTests : IDisposable
{
    private static readonly string Scripts = Path.Combine(Repository.Root, "tests/EdgeNode.EndToEnd.Tests");
    private static readonly bool IsX64 = RuntimeInformation.OSArchitecture == Architecture.X64;

    private readonly TempFolder files = new();
    private readonly string csv = Readings.Csv(100);

    public PackageTests() => files.Write("readings.csv", csv);

    private static string Packages => Path.GetDirectoryName(Published.Find("packages", "SHA256SUMS"))!;

    [Fact]
    public async Task The_deb_does_the_main_job_and_its_upgrade_and_removal_keep_key_and_data()
    {
        const int NoOverlay = 77;
        string deb = Published.Find("packages", IsX64 ? "*_amd64.deb" : "*_arm64.deb");
        Assert.SkipUnless(Environment.IsPrivilegedProcess, "Installing a .deb needs root.");
        Outcome outcome = await RunAsync([Path.GetDirectoryName(Repository.DevNet)!], data: null, "unshare", "--pid", "--fork", "--mount-proc", Path.Combine(Scripts, "installed-deb.sh"), deb);
        Assert.SkipWhen(outcome.Status == NoOverlay, $"No overlay can be mounted here: {outcome.Errors}");
        Assert.Equal(csv, outcome.Expect().Output);
    }

    [Fact]
    public async Task The_dotnet_tools_do_the_main_job()
    {
        string feed = files.Write("nuget.config", $"<configuration><packageSources><clear/><add key='built' value='{Packages}'/></packageSources></configuration>");
        foreach (string tool in (string[])["edgenode", "edgenode-devnet"])
        {
            (await RunAsync([], null, "dotnet", "tool", "install", tool, "--tool-path", files["tools"], "--configfile", feed)).Expect();
        }

        Assert.Equal(csv, (await RunAsync([files["tools"]], files["data"], Path.Combine(Scripts, "main-job.sh"))).Expect().Output);
    }

    [Fact]
    public async Task The_checksums_hold_and_the_archive_has_a_binary_that_runs()
    {
        string[] sums = (await RunAsync([], null, "env", "--chdir", Packages, "sha256sum", "--check", "SHA256SUMS")).Expect().Output.Split('\n');
        Assert.All((string[])["_arm64.deb", "-linux-arm64.tar.gz", "EdgeNode.Codec.", "EdgeNode.Proofs."], name => Assert.Contains(sums, line => line.Contains(name, StringComparison.Ordinal)));

        (await RunAsync([], null, "tar", "--extract", "--strip-components", "1", "--file", Published.Find("packages", IsX64 ? "*-x64.tar.gz" : "*-arm64.tar.gz"))).Expect();
        Assert.Contains("(new key)", (await RunAsync([], files["data"], files["edgenode"], "init")).Expect().Output, StringComparison.Ordinal);
    }

    public void Dispose() => files.Dispose();

    private async Task<Outcome> RunAsync(string[] path, string? data, string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { WorkingDirectory = files.Path };
        start.Environment["PATH"] = string.Join(':', [.. path, start.Environment["PATH"], "/usr/sbin", "/sbin"]);
        start.Environment["EDGENODE_DATA"] = data;
        using var child = new Child(start);
        return await child.FinishAsync();
    }
}
