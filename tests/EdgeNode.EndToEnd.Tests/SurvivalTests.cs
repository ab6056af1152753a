namespace EdgeNode.EndToEnd.Tests;

public sealed class SurvivalTests
{
    private const string Busy = "[store]\nsync_every = '10ms'\nseal_every = '100ms'\n[anchor]\nevery = '100ms'\n[[source]]\ntype = 'system'\nevery = '10ms'";

    [Fact]
    public async Task Fifty_SIGKILLs_at_random_moments_lose_nothing_that_was_served()
    {
        using PrivateNetwork network = await PrivateNetwork.StartAsync("--validators", "1", "--block-ms", "100");
        using Device device = await Device.CreateAsync(Busy, network.File);
        await network.FundAsync(device.Address);
        var random = new Random(50);
        string served = "";
        for (int kill = 0; kill < 50; kill++)
        {
            using Child node = device.Start("run");
            await (kill % 5 == 0 ? Task.CompletedTask : node.PrintedAsync(" ready\n"));
            await Task.Delay(random.Next(kill % 5 == 0 ? 60 : 250), TestContext.Current.CancellationToken);
            if (kill % 5 == 4)
            {
                string now = await device.ExportAsync("system");
                Assert.StartsWith(served, now, StringComparison.Ordinal);
                served = now;
            }

            Assert.False(node.HasExited, node.Errors);
            node.Kill();
        }

        (await device.RunAsync("anchor", "--wait")).Expect();
        await device.AuditIsCleanAsync();
        Assert.StartsWith(served, await device.ProvenAsync("system", network), StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_interrupted_import_can_be_run_again_without_doubling_rows()
    {
        using Device device = await Device.CreateAsync();
        string csv = Readings.Csv(400_000);
        string file = device.Files.Write("tank.csv", csv);
        string store = Path.Combine(device.Data, "store");
        long Size(string pattern) => Directory.Exists(store) ? Directory.EnumerateFiles(store, pattern).Select(path => new FileInfo(path)).Sum(info => info.Exists ? info.Length : 0) : 0;

        // While the rows are being staged, and while they are being sealed.
        foreach (Func<bool> moment in (Func<bool>[])[() => Size("import-*") > 0, () => Size("0*") > 400_000])
        {
            using Child import = device.Start("import", file, "--stream", "tank");
            SpinWait.SpinUntil(() => import.HasExited || moment());
            import.Kill();
            Assert.Contains((await device.RunAsync("export", "--stream", "tank")).Output, (string[])["", csv]);
        }

        (await device.RunAsync("import", file, "--stream", "tank")).Expect();
        (await device.RunAsync("import", file, "--stream", "tank")).Expect();
        Assert.True(csv == await device.ExportAsync("tank"));
        await device.AuditIsCleanAsync();
    }

    [Fact]
    public async Task A_full_tmpfs_pauses_recording_which_resumes_by_itself()
    {
        using var files = new TempFolder();
        using Child mount = Child.Start("unshare", "--map-root-user", "--mount", "sh", "-c", "mount -t tmpfs -o size=2m tmpfs \"$0\" && echo mounted && cat", files.Path);
        await Wait.UntilAsync(() => mount.HasExited || mount.Output.Length > 0);
        Assert.SkipWhen(mount.HasExited, $"A tmpfs cannot be mounted here: {mount.Errors}");
        using Device device = await Device.CreateAsync(Busy, data: $"/proc/{mount.Id}/root{files["data"]}");
        string filler = Path.Combine(device.Data, "../filler");
        Child node = await device.StartNodeAsync();

        Assert.Throws<IOException>(() => File.WriteAllBytes(filler, new byte[4 << 20]));
        await node.PrintedAsync("Recording is paused");
        Assert.Contains("The disk is full", (await device.RunAsync("status")).Expect().Output, StringComparison.Ordinal);
        Assert.Contains("full", (await device.ImportAsync("tank", Readings.Csv(5000))).Expect(3).Errors, StringComparison.Ordinal);
        (await device.RunAsync("backup", "-o", device.Files["backup"])).Expect();
        node = await device.StartNodeAsync();
        await node.PrintedAsync("Recording is paused");

        File.Delete(filler);
        await node.PrintedAsync("Recording has resumed");
        string resumed = await device.ExportAsync("system");
        await Wait.UntilAsync(async () => (await device.ExportAsync("system")).Length > resumed.Length);
        (await node.StopAsync()).Expect();
        await device.AuditIsCleanAsync();
    }

    [Fact]
    public async Task A_second_run_on_the_same_folder_is_refused()
    {
        using Device device = await Device.CreateAsync();
        await device.StartNodeAsync();
        Assert.Contains("already running", (await device.RunAsync("run")).Expect(3).Errors, StringComparison.Ordinal);
        Assert.True((bool)(await device.RunAsync("status", "--json")).Expect().Json["running"]!);
    }

    [Fact]
    public async Task An_audit_of_a_worn_store_fails_and_names_the_first_bad_batch()
    {
        using Device device = await Device.CreateAsync();
        (await device.ImportAsync("tank", Readings.Csv(20_000))).Expect();
        string volume = Path.Combine(device.Data, "store/00000001.db");
        byte[] bytes = File.ReadAllBytes(volume);
        bytes[bytes.AsSpan().IndexOf("\u0004tank\u0002\u0004"u8) + 100] ^= 1;
        File.WriteAllBytes(volume, bytes);

        Assert.Matches("^DAMAGED: . of 5 batches. The first is batch [12] of stream 'tank' ", (await device.RunAsync("audit")).Expect(1).Output);
        Assert.Contains("damaged", (await device.RunAsync("export", "--stream", "tank")).Expect(3).Errors, StringComparison.Ordinal);
        (await device.ImportAsync("pump", Readings.Csv(3))).Expect();
        Assert.Equal(Readings.Csv(3), await device.ExportAsync("pump"));
        Assert.Equal(bytes, File.ReadAllBytes(volume));
    }
}
