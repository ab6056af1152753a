namespace EdgeNode.EndToEnd.Tests;

public sealed class MainJobTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Readings_go_in_and_come_out_of_a_proof_whether_or_not_the_node_runs(bool running)
    {
        using PrivateNetwork network = await PrivateNetwork.StartAsync("--validators", "4");
        using Device device = await Device.CreateAsync(networkFile: network.File);
        await network.FundAsync(device.Address);
        await (running ? device.StartNodeAsync() : Task.CompletedTask);
        string csv = Readings.Csv(10_000);

        (await device.ImportAsync("tank", csv)).Expect();
        Assert.Equal("anchored", (string?)(await device.RunAsync("anchor", "--wait", "--json")).Expect().Json["state"]);
        Assert.Equal("nothingNew", (string?)(await device.RunAsync("anchor", "--wait", "--json")).Expect().Json["state"]);

        Assert.Equal(csv, await device.ProvenAsync("tank", network));
        Assert.Equal(csv, await device.ExportAsync("tank"));
        var status = (await device.RunAsync("status", "--json")).Expect().Json;
        Assert.Equal((running, 0, 10_000), ((bool)status["running"]!, (int)status["backlog"]!, (int)status["streams"]![0]!["readings"]!));
        await device.AuditIsCleanAsync();
    }

    [Fact]
    public async Task With_no_peer_or_no_GAS_recording_goes_on_and_the_backlog_is_anchored_once_that_is_mended()
    {
        using PrivateNetwork network = await PrivateNetwork.StartAsync("--validators", "1");
        network.Stop();
        using Device device = await Device.CreateAsync("[[source]]\ntype = 'system'\nevery = '50ms'", network.File);
        await device.StartNodeAsync();

        Assert.Contains("peer", (await device.RunAsync("anchor", "--wait", "--timeout", "1s")).Expect(3).Errors, StringComparison.Ordinal);
        await network.ResumeAsync();
        await Wait.UntilAsync(async () => (await device.RunAsync("anchor", "--wait", "--timeout", "2s")).Expect(3).Errors.Contains("GAS", StringComparison.Ordinal));
        string recorded = await device.ExportAsync("system");
        await network.FundAsync(device.Address);
        (await device.RunAsync("anchor", "--wait")).Expect();

        Assert.True(recorded.Count(c => c == '\n') > 10);
        Assert.StartsWith(recorded, await device.ProvenAsync("system", network), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_backup_of_a_running_node_restores_into_a_new_log_that_proves_with_the_old()
    {
        using PrivateNetwork network = await PrivateNetwork.StartAsync("--validators", "1");
        using Device device = await Device.CreateAsync("[[source]]\ntype = 'system'\nevery = '10ms'", network.File);
        await network.FundAsync(device.Address);
        await device.StartNodeAsync();
        (await device.ImportAsync("tank", Readings.Csv(100))).Expect();
        string backup = device.Files["backup.tar"];
        (await device.RunAsync("backup", "-o", backup)).Expect();
        (await device.ImportAsync("tank", Readings.Csv(7, first: 500))).Expect();

        Assert.Contains("already running", (await device.RunAsync("restore", backup, "--replace")).Expect(3).Errors, StringComparison.Ordinal);
        (await device.Node!.StopAsync()).Expect();
        Assert.Contains("already holds a device", (await device.RunAsync("restore", backup)).Expect(2).Errors, StringComparison.Ordinal);
        (await device.RunAsync("restore", backup, "--replace")).Expect();
        (await device.ImportAsync("tank", Readings.Csv(100, first: 100))).Expect();
        (await device.RunAsync("anchor", "--wait")).Expect();

        Assert.Equal(Readings.Csv(200), await device.ProvenAsync("tank", network));
        Assert.Contains("new log", (await Child.RunAsync(Repository.EdgeNode, "verify", device.Files["proof"], "--network", network.File)).Output, StringComparison.Ordinal);
        Assert.Equal(108, (await Child.RunAsync(Repository.EdgeNode, "export", "--stream", "tank", "--data", Path.Combine(device.Data, "replaced-1"))).Expect().Output.Count(c => c == '\n'));
        Assert.Equal("-rw-------", (await Child.RunAsync("stat", "--format=%A", backup)).Output.Trim());
        await device.AuditIsCleanAsync();
    }

    [Fact]
    public async Task A_cut_or_changed_backup_restores_nothing()
    {
        using Device device = await Device.CreateAsync();
        (await device.ImportAsync("tank", Readings.Csv(100))).Expect();
        (await device.RunAsync("backup", "-o", device.Files["backup"])).Expect();
        byte[] whole = File.ReadAllBytes(device.Files["backup"]);
        byte[] changed = [.. whole];
        changed[whole.Length / 2] ^= 1;

        foreach (byte[] bad in (byte[][])[[], "time,n\n"u8.ToArray(), whole[..1024], whole[..(whole.Length / 2)], whole[..^2048], changed])
        {
            File.WriteAllBytes(device.Files["bad"], bad);
            Outcome outcome = await Child.RunAsync(Repository.EdgeNode, "restore", device.Files["bad"], "--data", device.Files["new"]);
            Assert.Contains("not a whole EdgeNode backup", outcome.Expect(2).Errors, StringComparison.Ordinal);
            Assert.Empty(Directory.EnumerateFileSystemEntries(device.Files["new"]));
        }
    }
}
