using System.Diagnostics;
using System.Net.Sockets;
using System.Text;

namespace EdgeNode.EndToEnd.Tests;

public sealed class CommandLineTests
{
    [Fact]
    public async Task Every_command_has_help_with_an_example_and_is_in_the_reference()
    {
        string reference = File.ReadAllText(Path.Combine(Repository.Root, "docs/commands.md"));
        var commands = new Queue<string[]>([[]]);
        int seen = 0;
        for (; commands.TryDequeue(out string[]? command); seen++)
        {
            string help = (await Child.RunAsync(Repository.EdgeNode, [.. command, "--help"])).Expect().Output;
            Assert.Contains(string.Join(' ', ["edgenode", .. command]) + " ", help.Split("\nExample:\n")[1].Replace('\n', ' '), StringComparison.Ordinal);
            Assert.Contains($"`{string.Join(' ', command)}", reference, StringComparison.Ordinal);
            foreach (string line in help.Split("\nCommands:\n").Skip(1).SelectMany(rest => rest.Split('\n').TakeWhile(line => line.Length > 0)).Where(line => line[2] != ' '))
            {
                commands.Enqueue([.. command, line.Trim().Split(' ')[0]]);
            }
        }

        Assert.True(seen > 20);
    }

    [Theory]
    [InlineData("statsu", "Did you mean 'status'?")]
    [InlineData("prove --stream s", "--output")]
    [InlineData("prove --stream s -o x --from yesterday", "--from cannot be 'yesterday'")]
    [InlineData("prove --stream s -o x --from 2026-02-01 --to 2026-01-01", "--from is later than --to")]
    [InlineData("anchor --timeout soon", "--timeout cannot be 'soon'")]
    [InlineData("anchor", "No network is configured")]
    [InlineData("init --network tesnet", "There is no network file tesnet")]
    [InlineData("init --profile defualt", "Did you mean 'default'?")]
    [InlineData("export --stream @s", "There is no stream '@s'")]
    public async Task Bad_usage_ends_with_status_2_and_the_cause(string arguments, string cause)
    {
        using Device device = await Device.CreateAsync();
        Outcome outcome = (await device.RunAsync(arguments.Split(' '))).Expect(2);
        Assert.Contains(cause, outcome.Errors, StringComparison.Ordinal);
        Assert.Empty(outcome.Output);
    }

    [Theory]
    [InlineData("\n[anchor]\nevry = '1m'", "line 3: 'evry' is not a known key. Did you mean 'every'?")]
    [InlineData("[anchr]", "line 1: 'anchr' is not a known key. Did you mean 'anchor'?")]
    [InlineData("store.sync_every = 5", "line 1: 'sync_every' must be a length of time")]
    [InlineData("[store]\nkeep_for = ", "line 2: this is not valid TOML")]
    [InlineData("network = 'gone.json'", "line 1: 'network' cannot be used. There is no network file")]
    [InlineData("[[source]]\nstream = 'x'", "line 1: 'type' is required")]
    [InlineData("version = 2\nnew_key = 1", "was written by a newer EdgeNode")]
    public async Task A_bad_configuration_is_refused_with_its_line(string toml, string cause)
    {
        using Device device = await Device.CreateAsync(toml);
        Assert.Contains(cause, (await device.RunAsync("run")).Expect(2).Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Init_never_overwrites_a_key_nor_loses_a_configuration()
    {
        using Device device = await Device.CreateAsync("# Mine.\n[store]\nsync_every = '1s'");
        string path = Path.Combine(device.Data, "edgenode.toml");
        string mine = File.ReadAllText(path);

        (await device.RunAsync("init", "--network", "mainnet")).Expect();
        (await device.RunAsync("init", "--network", "testnet")).Expect();
        Assert.Equal("network = \"testnet\"\n" + mine, File.ReadAllText(path));
        (await device.RunAsync("init", "--profile", "default")).Expect();

        Assert.Equal("network = \"testnet\"\n" + mine, File.ReadAllText(path + ".1"));
        Assert.Contains("\nnetwork = \"testnet\"\n", File.ReadAllText(path), StringComparison.Ordinal);
        Assert.Equal(device.Address + "\n", (await device.RunAsync("key", "address")).Output);
        Assert.Equal("600\n", (await Child.RunAsync("stat", "--format=%a", Path.Combine(device.Data, "device.key"))).Output);
    }

    [Fact]
    public async Task Commands_reach_a_node_whose_folder_has_a_long_name()
    {
        using var files = new TempFolder();
        using Device device = await Device.CreateAsync(data: files[new string('ü', 100)]);
        await device.StartNodeAsync();
        Assert.True((bool)(await device.RunAsync("status", "--json")).Expect().Json["running"]!);
    }

    [Fact]
    public async Task An_import_that_fails_midway_records_nothing_in_the_running_node()
    {
        using Device device = await Device.CreateAsync();
        await device.StartNodeAsync();
        (await device.ImportAsync("tank", Readings.Csv(50_000) + "2023-13-45T00:00:00Z,1,2\n" + Readings.Csv(5)[13..])).Expect(2);
        (await device.RunAsync("export", "--stream", "tank")).Expect(2);
    }

    [Fact]
    public async Task Root_leaves_a_service_users_folder_to_that_user()
    {
        Assert.SkipUnless(Environment.IsPrivilegedProcess, "This needs root.");
        using Device device = await Device.CreateAsync();
        (await Child.RunAsync("chmod", "755", device.Files.Path)).Expect();
        (await Child.RunAsync("chown", "-R", "nobody", device.Data)).Expect();

        (await device.ImportAsync("tank", Readings.Csv(3))).Expect();
        (await device.RunAsync("backup", "-o", device.Files["backup"])).Expect();
        (await device.RunAsync("restore", device.Files["backup"], "--replace")).Expect();
        (await device.RunAsync("init", "--profile", "default")).Expect();

        Assert.Equal(Readings.Csv(3), await device.ExportAsync("tank"));
        Assert.Empty((await Child.RunAsync("find", device.Data, "!", "-user", "nobody")).Expect().Output);
    }

    [Fact]
    public async Task Systemd_hears_that_the_node_is_ready_alive_and_stopping()
    {
        using Device device = await Device.CreateAsync();
        using var systemd = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified) { ReceiveTimeout = (int)Wait.Timeout.TotalMilliseconds };
        systemd.Bind(new UnixDomainSocketEndPoint(device.Files["notify"]));
        var start = new ProcessStartInfo(Repository.EdgeNode, ["run", "--data", device.Data]);
        (start.Environment["NOTIFY_SOCKET"], start.Environment["WATCHDOG_USEC"]) = (device.Files["notify"], "600000");
        using var node = new Child(start);
        byte[] buffer = new byte[100];
        IEnumerable<string> heard = Enumerable.Range(0, 1000).Select(_ => Encoding.ASCII.GetString(buffer, 0, systemd.Receive(buffer)));

        Assert.Equal(["READY=1", "WATCHDOG=1"], heard.Take(2).ToList());
        (await node.StopAsync()).Expect();
        Assert.Equal("STOPPING=1", heard.First(message => message != "WATCHDOG=1"));
    }
}
