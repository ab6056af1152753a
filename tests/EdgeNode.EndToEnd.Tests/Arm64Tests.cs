using System.Runtime.InteropServices;

namespace EdgeNode.EndToEnd.Tests;

/// <summary>The arm64 binary under QEMU as a Cortex-A53, which has nothing beyond ARMv8.0.</summary>
public sealed class Arm64Tests
{
    private static string Arm64
    {
        get
        {
            Assert.SkipUnless(RuntimeInformation.OSArchitecture == Architecture.X64, "On an arm64 machine all the other tests run this binary.");
            Published.Find("linux-arm64", "edgenode");
            Prerequisite.Program("qemu-aarch64-static");
            return Path.Combine(Repository.Root, "scripts/qemu.sh");
        }
    }

    [Fact]
    public void It_has_at_most_23_megabytes() => Assert.InRange(new FileInfo(Published.Find("linux-arm64", "edgenode")).Length, 1, 23_000_000);

    [Fact]
    public async Task It_does_the_main_job_and_each_processor_verifies_the_others_proof()
    {
        string arm64 = Arm64;
        using PrivateNetwork network = await PrivateNetwork.StartAsync("--prefill", "20", "--handovers", "2");
        string csv = Readings.Csv(5000);
        foreach ((string maker, string verifier) in new[] { (arm64, Repository.EdgeNode), (Repository.EdgeNode, arm64) })
        {
            using Device device = await Device.CreateAsync($"[mqtt]\nlisten = '127.0.0.1:{Loopback.FreePort()}'\n[[source]]\ntype = 'system'", network.File);
            device.Binary = maker;
            await network.FundAsync(device.Address);
            await device.StartNodeAsync();
            (await device.ImportAsync("tank", csv)).Expect();
            (await device.RunAsync("anchor", "--wait")).Expect();
            (await device.RunAsync("prove", "--stream", "tank", "-o", device.Files["proof"])).Expect();
            Assert.StartsWith("time,load", await device.ExportAsync("system"), StringComparison.Ordinal);
            (await device.Node!.StopAsync()).Expect();

            Assert.Equal(csv, (await Child.RunAsync(verifier, "verify", device.Files["proof"], "--network", network.File, "--device", device.Address, "--csv")).Expect().Output);
            device.Binary = verifier;
            await device.AuditIsCleanAsync();
        }
    }

    [Theory]
    [InlineData(null)]
    [InlineData("jena-weather-2024.csv")]
    [InlineData("occupancy-office.csv")]
    [InlineData("home-assistant-history.csv")]
    public async Task It_encodes_the_same_bytes_as_x64(string? realFile)
    {
        using var files = new TempFolder();
        string csv = realFile is null ? files.Write("in.csv", Readings.Csv(5000)) : Repository.SharedData($"sensors/{realFile}");
        foreach (string layout in (string[])["rows", "packed"])
        {
            (await Child.RunAsync(Arm64, "encode", csv, "--layout", layout, "-o", files["arm64"])).Expect();
            (await Child.RunAsync(Repository.EdgeNode, "encode", csv, "--layout", layout, "-o", files["x64"])).Expect();
            Assert.Equal(File.ReadAllBytes(files["x64"]), File.ReadAllBytes(files["arm64"]));
        }
    }
}
