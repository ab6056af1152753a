using System.CommandLine;
using EdgeNode.Chain;
using EdgeNode.Cli.Shell;
using EdgeNode.Core;
using EdgeNode.Network;
using EdgeNode.Pipeline.Anchoring;

namespace EdgeNode.Cli.Commands;

/// <summary>What the commands share that reach a network with a light client of their own, and need no store.</summary>
internal static class ChainOptions
{
    public static Option<string?> Network { get; } = Options.Network("The network. Default: the configured one.");

    public static NetworkFile ChosenNetwork(this Invocation invocation) => invocation.Get(Network) is { } name ? Networks.Load(name)
        : invocation.Folder.ReadConfiguration().Node.Network ?? throw new UsageException("No network is configured. Name one with --network.");

    public static RpcClient RequireRpc(this LightClient client) =>
        client.Rpc ?? throw new NotAvailableException("This needs an RPC server, since peers tell nothing of contracts or balances. Add \"rpc\" to the network file.");
}
