using System.Globalization;
using System.Net;
using System.Text.Json.Nodes;

namespace EdgeNode.Testing;

/// <summary>A running <c>edgenode-devnet</c> in a folder of its own. Disposing kills it and removes the folder.</summary>
public sealed class PrivateNetwork : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly string[] options;
    private Child? node;

    private PrivateNetwork(string[] options) => this.options = options.Contains("--block-ms") ? options : [.. options, "--block-ms", "200"];

    /// <summary>The path of the network file, for <c>--network</c>.</summary>
    public string File => folder["network.json"];

    public string Json => System.IO.File.ReadAllText(File);

    public IPEndPoint Endpoint => IPEndPoint.Parse((string)JsonNode.Parse(Json)!["peers"]![0]!);

    /// <summary>Starts a new chain with the options of <c>edgenode-devnet run</c>. Unless they say otherwise, a block takes 200 ms.</summary>
    public static async Task<PrivateNetwork> StartAsync(params string[] options)
    {
        var network = new PrivateNetwork(options);
        try
        {
            await network.ResumeAsync();
            return network;
        }
        catch
        {
            network.Dispose();
            throw;
        }
    }

    /// <summary>Sends 1000 GAS and waits for the block.</summary>
    public Task FundAsync(string address) => AskAsync("fund", address);

    /// <summary>In GAS.</summary>
    public async Task<decimal> BalanceAsync(string address) => decimal.Parse(await AskAsync("balance", address), CultureInfo.InvariantCulture);

    /// <summary>Changes the fees from their first values, 1000 and 30, without telling the network file.</summary>
    public Task SetFeesAsync(int feePerByte, int execFeeFactor) => AskAsync("policy", "--fee-per-byte", $"{feePerByte}", "--exec-fee-factor", $"{execFeeFactor}");

    /// <summary>Kills the node. <see cref="ResumeAsync"/> brings the same chain back on the same port.</summary>
    public void Stop()
    {
        node?.Dispose();
        node = null;
    }

    /// <summary>Starts the node again, with the options that it had unless others are given.</summary>
    public Task ResumeAsync(params string[] otherOptions)
    {
        node = Child.Start(Repository.DevNet, ["run", "--dir", folder.Path, .. otherOptions.Length > 0 ? otherOptions : options]);
        return node.PrintedAsync("ready\n");
    }

    public void Dispose()
    {
        Stop();
        folder.Dispose();
    }

    private async Task<string> AskAsync(params string[] arguments) =>
        (await Child.RunAsync(Repository.DevNet, [.. arguments, "--dir", folder.Path])).Expect().Output;
}
