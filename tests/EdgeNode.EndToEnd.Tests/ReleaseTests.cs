using System.Text.Json.Nodes;

namespace EdgeNode.EndToEnd.Tests;

/// <summary>What each released version stored must open, whole, for ever. tests/releases/write.sh wrote these files.</summary>
public sealed class ReleaseTests
{
    /// <summary>The ways to make the data folder $2 from the release's folder $1.</summary>
    private static readonly string[] Fills = ["cp -r \"$1/data\" \"$2\" && chmod 600 \"$2/device.key\"", "zcat \"$1/backup.tar.gz\" | \"$0\" restore - --data \"$2\""];

    public static TheoryData<string> Versions => [.. AllVersions];

    public static TheoryData<string> VersionsWithStatements => [.. LaterVersions];

    public static MatrixTheoryData<string, string> ProofsWithStatements => new(LaterVersions, ["freezer.proof", "freezer.html"]);

    private static IEnumerable<string> AllVersions => Directory.EnumerateDirectories(Repository.Release("")).Select(folder => Path.GetFileName(folder));

    private static IEnumerable<string> LaterVersions => AllVersions.Where(version => version != "0.1.0");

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
        foreach (string fill in Fills)
        {
            using var files = new TempFolder();
            await FillAsync(files, fill, version);

            Assert.Equal(File.ReadAllText(In("door.csv")), await RunAsync(files, "export", "--stream", "door"));
            Assert.Contains("\nPending ", await RunAsync(files, "status"), StringComparison.Ordinal);
            await RunAsync(files, "import", files.Write("more.csv", Readings.Csv(3)), "--stream", "tank");
            await RunAsync(files, "prove", "--stream", "fridge", "-o", files["proof"]);
            Assert.Equal(File.ReadAllBytes(In("fridge.proof")), File.ReadAllBytes(files["proof"]));
            Assert.StartsWith("Clean: ", await RunAsync(files, "audit"), StringComparison.Ordinal);
        }
    }

    [Theory]
    [MemberData(nameof(ProofsWithStatements))]
    public async Task Its_proof_and_its_report_verify_with_the_declared_limits_the_alarm_and_the_note(string version, string file)
    {
        string In(string name) => Path.Combine(Repository.Release(version), name);
        Outcome outcome = await Child.RunAsync(Repository.EdgeNode, "verify", In(file), "--network", In("data/network.json"), "--json");
        JsonNode verdict = JsonNode.Parse(outcome.Expect(1).Output)!;

        Assert.StartsWith("AUTHENTIC, BUT A RULE IS BROKEN: 2 readings", (string?)verdict["answer"], StringComparison.Ordinal);
        Assert.True((bool)verdict["complete"]!);
        JsonNode broken = Assert.Single(verdict["rules"]!.AsArray(), rule => !(bool)rule!["met"]!)!;
        Assert.Equal(("temperature at most -15 °C", -9.5m), ((string?)broken["rule"], (decimal)broken["breaches"]![0]!["peak"]!));
        JsonNode declared = Assert.Single(verdict["declarations"]!.AsArray())!["fields"]!;
        Assert.Equal((version, "Freezer 1", "Europe/Berlin"), ((string?)declared["version"], (string?)declared["title"], (string?)declared["device.time_zone"]));
        JsonNode[] events = [.. verdict["events"]!.AsArray().Where(happened => (string?)happened!["stream"] == "freezer")!];
        Assert.Equal(["alarmRaised", "alarmAcknowledged", "note"], events.Select(happened => (string?)happened["type"]));
        Assert.Equal(("The door was ajar.", "Moved the stock."), ((string?)events[1]["fields"]!["note"], (string?)events[2]["text"]));
    }

    [Theory]
    [MemberData(nameof(VersionsWithStatements))]
    public async Task Its_data_folder_and_its_backup_have_the_alarm_the_statements_and_the_gateways_copy(string version)
    {
        string In(string name) => Path.Combine(Repository.Release(version), name);
        JsonNode copied = JsonNode.Parse((await Child.RunAsync(Repository.EdgeNode, "verify", In("tank.proof"), "--network", In("data/network.json"), "--complete", "--json")).Expect().Output)!;
        string device = (string)copied["device"]!;
        foreach (string fill in Fills)
        {
            using var files = new TempFolder();
            await FillAsync(files, fill, version);

            JsonNode alarm = Assert.Single(JsonNode.Parse(await RunAsync(files, "alarms", "--json"))!["alarms"]!.AsArray())!;
            Assert.Equal(("freezer", "acknowledged", "The door was ajar."), ((string?)alarm["stream"], (string?)alarm["state"], (string?)alarm["note"]));
            await RunAsync(files, "prove", "--stream", "freezer", "-o", files["own"]);
            Assert.Equal(File.ReadAllBytes(In("freezer.proof")), File.ReadAllBytes(files["own"]));
            Assert.Equal(File.ReadAllText(In("fridge.csv")), await RunAsync(files, "export", "--stream", "tank", "--device", device));
            await RunAsync(files, "prove", "--stream", "tank", "--device", device, "-o", files["copy"]);
            Assert.Equal(File.ReadAllBytes(In("tank.proof")), File.ReadAllBytes(files["copy"]));
        }
    }

    private static async Task FillAsync(TempFolder files, string fill, string version) =>
        (await Child.RunAsync("sh", "-c", fill, Repository.EdgeNode, Repository.Release(version), files["data"])).Expect();

    private static async Task<string> RunAsync(TempFolder files, params string[] arguments) =>
        (await Child.RunAsync(Repository.EdgeNode, [.. arguments, "--data", files["data"]])).Expect().Output;
}
