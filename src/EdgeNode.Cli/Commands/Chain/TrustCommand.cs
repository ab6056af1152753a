using System.CommandLine;
using System.Text;
using EdgeNode.Chain;
using EdgeNode.Cli.Shell;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Network;

namespace EdgeNode.Cli.Commands;

internal sealed record TrustResult(uint Index, string Hash, string Time, string File, int Handovers);

/// <summary>Starts from the network's own root and uses no store, so that someone who only verifies can run it too.</summary>
internal static class TrustCommand
{
    private static readonly Option<uint?> Height = new("--height") { HelpName = "N", Description = "The block to trust. Default: the newest." };
    private static readonly Option<string> Output = Options.Output("The network file to write, or - for standard output.");

    public static Command Create() => new Verb(
        "trust",
        "Write a network file whose trust root is a newer, verified block.",
        "edgenode chain trust --network mainnet -o mainnet-now.json",
        RunAsync)
    {
        ChainOptions.Network, Height, Output, Options.Data, Options.Json,
    };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        NetworkFile network = invocation.ChosenNetwork();
        uint? height = invocation.Get(Height);
        if (height < network.TrustedIndex)
        {
            throw new UsageException($"--height is below the present trust root, block {network.TrustedIndex}.");
        }

        using var client = new LightClient(network, []);
        Header tip = await client.SyncAndCompareAsync(invocation.Cancel);
        Header root = await client.HeaderAsync(height ?? tip.Index, invocation.Cancel) ?? throw new UsageException($"--height is above the newest block, {client.Tip.Index}.");
        await client.CompareAsync(root, invocation.Cancel);
        if (client.Verified.Fork is { } fork)
        {
            throw new CheckFailedException(fork.Description);
        }

        IReadOnlyList<Header> run = Handovers.ShortestRun(network.TrustedHeader.NextConsensus, client.Verified.Handovers, root.NextConsensus)!;
        NetworkFile newer = network.TrustedFrom(root, [.. network.Handovers, .. run]);
        string path = invocation.Get(Output)!;
        await OutputFile.WriteAsync(path, file => file.WriteAsync(Encoding.UTF8.GetBytes(newer.ToJson())).AsTask());

        var result = new TrustResult(root.Index, root.Hash.ToString(), UnixNanos.Format(root.TimeNanos), path, newer.Handovers.Count);
        Terminal.Notice("Compare the hash with a source that you trust, such as a block explorer: retired validators could have signed it too.");
        return OutputFile.IsStandardOutput(path)
            ? ExitStatus.Done
            : invocation.Report(result, () => Terminal.Line($"Wrote {path}: it trusts block {root.Index}, {root.Hash}, of {result.Time}."));
    }
}
