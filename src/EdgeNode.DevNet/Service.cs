using System.Globalization;
using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using System.Text.Json;
using System.Text.Json.Nodes;
using Neo;
using Neo.Extensions;
using Neo.Network.P2P;

namespace EdgeNode.DevNet;

internal sealed record RunOptions(
    string Folder, int? Port, int? Validators, int BlockMillis, int Prefill, int Handovers, int? HandoverEvery, int? ValidatorSets, string[] Funded, bool Rpc)
{
    public string NetworkFile => Path.Combine(Folder, "network.json");
}

/// <summary>The <c>run</c> command: opens the chain, serves it, and makes a block at each tick.</summary>
internal static class Service
{
    public const int DefaultGas = 1000;

    public static async Task RunAsync(RunOptions options, CancellationToken stop)
    {
        UInt160[] funded = [.. options.Funded.Select(Treasury.ParseAddress)];
        Directory.CreateDirectory(options.Folder);
        var store = new LoggedStore(Path.Combine(options.Folder, "chain.log"));
        Identity identity = Identity.Open(options);
        var system = new NeoSystem(identity.Settings(), store);
        var producer = new Producer(system, identity, options);
        var treasury = new Treasury(system, identity.Set(0), producer);

        await producer.PrefillAsync(stop);
        foreach (UInt160 account in funded)
        {
            await treasury.FundAsync(account, DefaultGas);
        }

        var endpoint = new IPEndPoint(IPAddress.Loopback, identity.Port);
        await ListenAsync(system, endpoint);
        using RpcServer? rpc = options.Rpc ? new RpcServer(identity.RpcPort, new RpcMethods(system, identity.StateValidators())) : null;
        WriteNetworkFile(system, endpoint, rpc, identity, options);
        using var control = new Control(options.Folder, words => AnswerAsync(treasury, words));
        Console.Error.WriteLine($"Height {producer.Height}, P2P on {endpoint}, network file {options.NetworkFile}");
        Console.WriteLine("ready");

        // Every block is written as it is made, so there is nothing to finish on the way out.
        using var ticks = new PeriodicTimer(TimeSpan.FromMilliseconds(options.BlockMillis));
        using CancellationTokenRegistration stopping = stop.Register(ticks.Dispose);
        while (await ticks.WaitForNextTickAsync(CancellationToken.None))
        {
            await producer.MakeBlockAsync();
        }
    }

    private static async Task<string> AnswerAsync(Treasury treasury, string[] words)
    {
        int Number(int at) => int.Parse(words[at], CultureInfo.InvariantCulture);
        return words switch
        {
            ["fund", var to, _] => $"Sent {words[2]} GAS to {to} in block {await treasury.FundAsync(Treasury.ParseAddress(to), Number(2))}.",
            ["balance", var of] => treasury.Balance(Treasury.ParseAddress(of)).ToString(CultureInfo.InvariantCulture),
            ["policy", _, _] => $"The fees changed in block {await treasury.SetPolicyAsync(Number(1), Number(2))}.",
            _ => throw new FormatException("The running network does not know this request."),
        };
    }

    // The node binds in the background and reports neither success nor failure.
    private static async Task ListenAsync(NeoSystem system, IPEndPoint endpoint)
    {
        bool Listening() => IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Contains(endpoint);
        try
        {
            using var trial = new TcpListener(endpoint);
            trial.Start();
        }
        catch (SocketException error)
        {
            throw new IOException($"Cannot listen on {endpoint}: {error.Message}. Choose another with --port, or a free one with --port 0.");
        }

        system.StartNode(new ChannelsConfig { Tcp = endpoint, MinDesiredConnections = 0, MaxConnections = 1000, MaxConnectionsPerAddress = 1000 });
        for (int tries = 0; !Listening(); tries++)
        {
            await Task.Delay(tries < 3000 ? 20 : throw new TimeoutException($"The node did not start listening on {endpoint}."));
        }
    }

    private static void WriteNetworkFile(NeoSystem system, IPEndPoint endpoint, RpcServer? rpc, Identity identity, RunOptions options)
    {
        var genesis = system.GenesisBlock.Header;
        var file = new JsonObject
        {
            ["format"] = "edgenode-network",
            ["version"] = 1,
            ["name"] = "devnet",
            ["magic"] = system.Settings.Network,
            ["trustedHeader"] = new JsonObject { ["index"] = 0, ["hash"] = genesis.Hash.ToString(), ["base64"] = Convert.ToBase64String(genesis.ToArray()) },
            ["peers"] = new JsonArray(endpoint.ToString()),
            ["fees"] = new JsonObject { ["feePerByte"] = 1000, ["execFeeFactor"] = 30 },
            ["blockMillis"] = options.BlockMillis,
        };
        if (rpc is not null)
        {
            file["rpc"] = rpc.Address;
            file["stateValidators"] = new JsonArray([.. identity.StateValidators().PublicKeys.Select(key => (JsonNode)key.ToString())]);
        }

        AtomicFile.Write(options.NetworkFile, file.ToJsonString(new JsonSerializerOptions { WriteIndented = true }), isPrivate: false);
    }
}
