namespace EdgeNode.EndToEnd.Tests;

public sealed class TpmTests
{
    [Fact]
    public async Task The_main_job_runs_with_the_key_in_a_TPM_and_while_that_is_gone_recording_goes_on()
    {
        using var tpm = new SoftwareTpm();
        await tpm.StartAsync();
        using PrivateNetwork network = await PrivateNetwork.StartAsync("--validators", "1");
        using Device device = await Device.CreateAsync("[anchor]\nevery = '2s'\n[[source]]\ntype = 'system'\nevery = '50ms'", network.File, binary: tpm.Binary, key: "tpm");
        await network.FundAsync(device.Address);
        await device.StartNodeAsync();
        (await device.ImportAsync("tank", Readings.Csv(100))).Expect();
        (await device.RunAsync("anchor", "--wait")).Expect();
        Assert.Equal(Readings.Csv(100), await device.ProvenAsync("tank", network));

        tpm.Stop();
        await AssertSigningWaitsAsync(device);
        await tpm.StartAsync();
        (await device.RunAsync("anchor", "--wait")).Expect();

        tpm.Stop();
        await device.StartNodeAsync();
        (await device.ImportAsync("tank", Readings.Csv(100, first: 100))).Expect();
        await AssertSigningWaitsAsync(device);
        await tpm.StartAsync();
        (await device.RunAsync("anchor", "--wait")).Expect();
        Assert.Equal(Readings.Csv(200), await device.ProvenAsync("tank", network));
        await device.AuditIsCleanAsync();

        Assert.Contains("is in a TPM, which never gives it out", (await device.RunAsync("key", "export")).Expect(2).Errors, StringComparison.Ordinal);
        Assert.Contains("key is not included", (await device.RunAsync("backup", "-o", device.Files["backup.tar"])).Expect().Errors, StringComparison.Ordinal);
        Assert.Matches("^ENKY 2\ntpm 0x81020000 0[23][0-9a-f]{64}\n$", File.ReadAllText(Path.Combine(device.Data, "device.key")));

        // The copy's TPM has a key of its own at the same handle.
        using var otherTpm = new SoftwareTpm();
        await otherTpm.StartAsync();
        using Device copy = await Device.CreateAsync(binary: otherTpm.Binary, key: "tpm");
        (await copy.RunAsync("restore", device.Files["backup.tar"], "--replace")).Expect();
        (await copy.ImportAsync("forged", Readings.Csv(1))).Expect();
        Assert.Contains("holds another key", (await copy.RunAsync("anchor", "--wait", "--timeout", "2s")).Expect(3).Errors, StringComparison.Ordinal);
        Assert.Equal(Readings.Csv(200), await copy.ExportAsync("tank"));
    }

    [Fact]
    public async Task Init_replaces_no_key_takes_a_free_handle_and_writes_nothing_without_a_TPM()
    {
        using var tpm = new SoftwareTpm();
        await tpm.StartAsync();
        using Device inFile = await Device.CreateAsync(binary: tpm.Binary);
        Assert.Contains("has a key in a file", (await inFile.RunAsync("init", "--key", "tpm")).Expect(2).Errors, StringComparison.Ordinal);

        using Device first = await Device.CreateAsync(binary: tpm.Binary, key: "tpm");
        using Device second = await Device.CreateAsync(binary: tpm.Binary, key: "tpm");
        Assert.NotEqual(first.Address, second.Address);
        Assert.Equal(first.Address, (string?)(await first.RunAsync("init", "--key", "tpm", "--json")).Expect().Json["address"]);

        tpm.Stop();
        Assert.Contains("No TPM answers", (await Child.RunAsync(tpm.Binary, "init", "--key", "tpm", "--data", first.Files["new"])).Expect(3).Errors, StringComparison.Ordinal);
        Assert.Empty(Directory.EnumerateFileSystemEntries(first.Files["new"]));
    }

    private static async Task AssertSigningWaitsAsync(Device device)
    {
        int before = (await device.ExportAsync("system")).Length;
        await Wait.UntilAsync(async () => (await device.ExportAsync("system")).Length > before);
        Assert.Contains("signing waits", (await device.RunAsync("anchor", "--wait", "--timeout", "1s")).Expect(3).Errors, StringComparison.Ordinal);
        await Wait.UntilAsync(async () => (await device.RunAsync("status")).Output.Contains("signing waits", StringComparison.Ordinal));
    }
}
