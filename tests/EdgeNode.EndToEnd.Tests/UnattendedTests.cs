using System.Text.Json.Nodes;

namespace EdgeNode.EndToEnd.Tests;

/// <summary>What an ordinary set-up meets when it is left alone for months, and how it recovers from each.</summary>
public sealed class UnattendedTests
{
    private readonly int port = Loopback.FreePort();

    [Fact]
    public async Task Passing_senders_lock_out_nothing_that_is_named_and_their_places_can_be_freed()
    {
        using Device device = await Device.CreateAsync(Listening("[store]\nmax_streams = 2\n[[stream]]\nname = 'home/fridge'"));
        await device.StartNodeAsync();
        await PublishAsync("home/phone1", "home/phone2", "home/cellar", "home/fridge");
        (await device.ImportAsync("tank", Readings.Csv(3))).Expect();
        Assert.Equal(["home/fridge", "home/phone1", "home/phone2", "tank"], await StreamsAsync(device));
        Assert.Contains("'home/cellar' from the topic home/+ cannot begin", (await device.RunAsync("status")).Output, StringComparison.Ordinal);

        Assert.Contains("There is no stream 'home/phone3'", (await device.RunAsync("stream", "close", "home/phone3")).Expect(2).Errors, StringComparison.Ordinal);
        Assert.Equal("""["home/phone1","home/phone2"]""", (await device.RunAsync("stream", "close", "home/+", "--json")).Expect().Json["closed"]!.ToJsonString());
        await PublishAsync("home/cellar");
        Assert.Equal(["home/cellar", "home/fridge", "home/phone1", "home/phone2", "tank"], await StreamsAsync(device));
    }

    [Fact]
    public async Task Damage_is_reported_left_out_of_an_export_and_repaired_and_what_is_lost_can_be_imported_again()
    {
        using Device device = await Device.CreateAsync();
        string csv = Readings.Csv(20_000);
        (await device.ImportAsync("tank", csv)).Expect();
        string volume = Path.Combine(device.Data, "store/00000001.db");
        byte[] bytes = File.ReadAllBytes(volume);
        bytes.AsSpan(bytes.AsSpan().IndexOf("\u0004tank\u0002\u0004"u8), 8).Clear();
        File.WriteAllBytes(volume, bytes);

        (await device.RunAsync("audit")).Expect(1);
        Assert.Contains("00000001.db is damaged", (await device.RunAsync("status")).Output, StringComparison.Ordinal);
        string intact = (await device.RunAsync("export", "--stream", "tank")).Expect(3).Output;
        long lost = (long)(await device.RunAsync("repair", "--json")).Expect().Json["volumes"]![0]!["losses"]![0]!["readings"]!;
        Assert.InRange(lost, 4096, 2 * 4096);
        Assert.Equal(20_000 - lost, intact.Count(letter => letter == '\n') - 1);
        Assert.True(intact == await device.ExportAsync("tank"));
        await device.AuditIsCleanAsync();
        Assert.StartsWith("Recorded and sealed", (await device.ImportAsync("tank", csv)).Expect().Output, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_read_only_card_can_be_read_proved_and_backed_up()
    {
        using var files = new TempFolder();
        string release = Repository.Release("0.1.0");
        Task<Outcome> RunAsync(string script) => Child.RunAsync("unshare", "--map-root-user", "--mount", "sh", "-ec", $"""
            cd "$1"; mkdir -p card; mount -t tmpfs tmpfs card; cp -r "$2/data" card; chmod 600 card/data/device.key; mount -o remount,ro card
            export EDGENODE_DATA="$1/card/data"; {script}
            """, Repository.EdgeNode, files.Path, release);
        Assert.SkipWhen((await RunAsync("true")).Status != 0, "A tmpfs cannot be mounted here.");

        string printed = (await RunAsync("""
            "$0" status; "$0" audit; "$0" export --stream door -o door.csv; "$0" prove --stream fridge -o proof
            "$0" backup -o backup; "$0" restore backup --data saved; "$0" export --stream door --data saved -o saved.csv
            """)).Expect().Output;
        Assert.Contains("is read-only", printed, StringComparison.Ordinal);
        Assert.Contains("Clean: ", printed, StringComparison.Ordinal);
        Assert.All(["door.csv", "saved.csv"], name => Assert.Equal(File.ReadAllText(Path.Combine(release, "door.csv")), File.ReadAllText(files[name])));
        Assert.Equal(File.ReadAllBytes(Path.Combine(release, "fridge.proof")), File.ReadAllBytes(files["proof"]));
        Assert.Contains("is read-only", (await RunAsync("\"$0\" import door.csv --stream more")).Expect(3).Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_store_that_is_emptied_under_the_node_acknowledges_nothing_more()
    {
        using Device device = await Device.CreateAsync(Listening());
        Child node = await device.StartNodeAsync();
        await PublishAsync("home/fridge");
        Array.ForEach(Directory.GetFiles(Path.Combine(device.Data, "store")), File.Delete);

        using Child sender = Child.Start("mosquitto_pub", [.. Mosquitto.Address(port), "-q", "1", "-t", "home/fridge", "-m", "5"]);
        await node.PrintedAsync("were removed or replaced");
        Assert.Contains("were removed or replaced", (await device.RunAsync("audit")).Expect(1).Output, StringComparison.Ordinal);
        Assert.False(sender.HasExited);
    }

    [Fact]
    public async Task A_stalled_export_keeps_nobody_out_and_still_ends_whole()
    {
        using Device device = await Device.CreateAsync();
        string csv = Readings.Csv(20_000);
        (await device.ImportAsync("tank", csv)).Expect();
        const string Pager = "{ dd bs=1 count=1 status=none; echo stalled >&2; read -r _ <&3; cat; }";
        using Child export = Child.Start("sh", "-c", $"exec 3<&0; \"$0\" export --stream tank --data \"$1\" | {Pager}", Repository.EdgeNode, device.Data);
        await export.PrintedAsync("stalled");

        await device.StartNodeAsync();
        (await device.ImportAsync("tank", Readings.Csv(5000, first: 20_000))).Expect();
        await export.Input.WriteLineAsync();
        Assert.True(csv == (await export.FinishAsync()).Expect().Output);
    }

    [Fact]
    public async Task A_sender_with_endless_keys_is_reported_and_can_be_exported()
    {
        using Device device = await Device.CreateAsync(Listening());
        await device.StartNodeAsync();
        string messages = device.Files.Write("messages", string.Concat(Enumerable.Range(0, 17_000).Chunk(100).Select(ids => $"{{{string.Join(',', ids.Select(id => $"\"k{id}\":1"))}}}\n")));
        (await Child.RunAsync("sh", "-c", $"mosquitto_pub {string.Join(' ', Mosquitto.Address(port))} -q 1 -t home/ids -l <\"$0\"", messages)).Expect();

        Assert.Contains("'home/ids' has more than 1024 channels", (await device.RunAsync("status")).Output, StringComparison.Ordinal);
        foreach (string format in (string[])["csv", "jsonl", "senml", "influx"])
        {
            Assert.Contains("k16999", (await device.RunAsync("export", "--stream", "home/ids", "--format", format)).Expect().Output, StringComparison.Ordinal);
        }
    }

    [Fact]
    public async Task The_newest_reading_is_the_one_recorded_last()
    {
        using Device device = await Device.CreateAsync();
        (await device.ImportAsync("tank", "time,n\n2030-01-01T00:00:00Z,1\n")).Expect();
        (await device.ImportAsync("tank", "time,n\n2024-01-01T00:00:00Z,2\n")).Expect();
        JsonNode stream = (await device.RunAsync("status", "--json")).Json["streams"]![0]!;
        Assert.Equal(("2030-01-01T00:00:00Z", "2024-01-01T00:00:00Z"), ((string?)stream["to"], (string?)stream["newest"]));
    }

    private static async Task<IEnumerable<string?>> StreamsAsync(Device device) =>
        (await device.RunAsync("status", "--json")).Json["streams"]!.AsArray().Select(stream => (string?)stream!["name"]);

    private string Listening(string more = "") => $"{more}\n[mqtt]\nlisten = '127.0.0.1:{port}'\n[[source]]\ntype = 'mqtt'\ntopic = 'home/+'";

    private async Task PublishAsync(params string[] topics)
    {
        foreach (string topic in topics)
        {
            await Mosquitto.PublishAsync(port, topic, "4.5");
        }
    }
}
