using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

namespace EdgeNode.Chain.Tests.Support;

/// <summary>Four dBFT nodes of neo-express. It sends UPnP discovery when it starts, so it runs in a network namespace that has only loopback.</summary>
internal sealed class NeoExpress : IDisposable
{
    private readonly TempFolder files = new();
    private readonly Child space = Child.Start("unshare", "--map-root-user", "--net", "sh", "-c", "ip link set lo up && echo isolated && cat");
    private readonly List<Child> nodes = [];

    /// <summary>With no peers and no RPC address.</summary>
    public NetworkFile Network { get; private set; } = null!;

    public string[] Peers { get; private set; } = [];

    public string Rpc { get; private set; } = "";

    private string Chain => files["four.neo-express"];

    private string[] Enter => ["--target", $"{space.Id}", "--user", "--net", "--preserve-credentials"];

    public async Task StartAsync()
    {
        Prerequisite.Program("ip");
        Outcome version = await Child.RunAsync("env", $"--chdir={Repository.Root}", "dotnet", "neoxp", "--version");
        Prerequisite.Require(version.Status == 0 && NativeLibrary.TryLoad("libsnappy.so", out _), "neo-express with libsnappy");
        await space.PrintedAsync("isolated");
        await NeoxpAsync("create", "--count", "4", Chain);
        JsonNode chain = JsonNode.Parse(File.ReadAllText(Chain))!;
        JsonArray settings = chain["consensus-nodes"]!.AsArray();
        Header genesis = NetworkFile.Genesis(Hash160.ParseAddress((string)settings[0]!["wallet"]!["accounts"]![1]!["script-hash"]!));
        Network = new NetworkFile("neo-express", (uint)chain["magic"]!, genesis) { BlockMillis = 1000 };
        (Peers, Rpc) = ([.. settings.Select(node => $"127.0.0.1:{node!["tcp-port"]}")], $"http://127.0.0.1:{settings[0]!["rpc-port"]}");

        nodes.AddRange(settings.Select((_, index) => Neoxp("run", $"{index}", "--seconds-per-block", "1", "--input", Chain)));
        await Task.WhenAll(nodes.Select(node => node.PrintedAsync("Persisted Block")));

        // A node takes three links from one address, and the other nodes use up those of 127.0.0.1.
        (await Child.RunAsync("nsenter", [.. Enter, .. "ip route replace local 127.0.0.1 dev lo src 127.0.0.2 table local".Split(' ')])).Expect();
    }

    public Task FundAsync(string address) => NeoxpAsync("transfer", "1000", "GAS", "genesis", address, "--input", Chain);

    /// <summary>Has a device's commands run in the namespace.</summary>
    public void Admit(Device device)
    {
        device.Binary = device.Files.Write("edgenode", $"#!/bin/sh\nexec nsenter {string.Join(' ', Enter)} '{Repository.EdgeNode}' \"$@\"\n");
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(device.Binary, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        }
    }

    public void Dispose()
    {
        nodes.ForEach(node => node.Dispose());
        space.Dispose();
        files.Dispose();
    }

    private Child Neoxp(params string[] arguments) =>
        Child.Start("nsenter", [.. Enter, "env", $"--chdir={Repository.Root}", $"XDG_DATA_HOME={files.Path}", "dotnet", "neoxp", .. arguments]);

    private async Task NeoxpAsync(params string[] arguments)
    {
        using Child command = Neoxp(arguments);
        (await command.FinishAsync()).Expect();
    }
}
