namespace EdgeNode.EndToEnd.Tests;

/// <summary>What each released version stored must open, whole, for ever. tests/releases/write.sh wrote these files.</summary>
public sealed class ReleaseTests
{
    public static TheoryData<string> Versions => [.. Directory.EnumerateDirectories(Repository.Release("")).Select(folder => Path.GetFileName(folder))];

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task Its_proof_verifies_and_its_telemetry_decodes(string version)
    {
        string In(string name) => Path.Combine(Repository.Release(version), name);
        string[][] commands = [["verify", In("fridge.proof"), "--network", In("data/network.json"), "--csv"], ["decode", In("rows.entl")], ["decode", In("packed.entl")]];
        foreach (string[] command in commands)
        {
            Assert.Equal(File.ReadAllText(In("fridge.csv")), (await Child.RunAsync(Repository.EdgeNode, command)).Expect().Output);
        }
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task Its_data_folder_and_its_backup_open_whole_and_take_more_readings(string version)
    {
        string In(string name) => Path.Combine(Repository.Release(version), name);
        foreach (string fill in (string[])["cp -r \"$1/data\" \"$2\" && chmod 600 \"$2/device.key\"", "zcat \"$1/backup.tar.gz\" | \"$0\" restore - --data \"$2\""])
        {
            using var files = new TempFolder();
            (await Child.RunAsync("sh", "-c", fill, Repository.EdgeNode, In(""), files["data"])).Expect();
            async Task<string> RunAsync(params string[] arguments) => (await Child.RunAsync(Repository.EdgeNode, [.. arguments, "--data", files["data"]])).Expect().Output;

            Assert.Equal(File.ReadAllText(In("door.csv")), await RunAsync("export", "--stream", "door"));
            Assert.Contains("\nPending ", await RunAsync("status"), StringComparison.Ordinal);
            await RunAsync("import", files.Write("more.csv", Readings.Csv(3)), "--stream", "tank");
            await RunAsync("prove", "--stream", "fridge", "-o", files["proof"]);
            Assert.Equal(File.ReadAllBytes(In("fridge.proof")), File.ReadAllBytes(files["proof"]));
            Assert.StartsWith("Clean: ", await RunAsync("audit"), StringComparison.Ordinal);
        }
    }
}
