using System.CommandLine;
using EdgeNode.Cli.Shell;

namespace EdgeNode.Cli.Chain;

/// <summary>The commands about the chain, scripts and keys.</summary>
internal static class ChainCommands
{
    public static IEnumerable<Command> Create() =>
    [
        Verb.Group("chain", "Follow the chain, look into its data, or move the trust root.", [SyncCommand.Create(), InspectCommand.Create(), TrustCommand.Create()]),
        Verb.Group("script", "Try NeoVM scripts.", [ScriptRunCommand.Create()]),
    ];

    public static IEnumerable<Command> ForKey() => [KeyImportCommand.Create(), KeyExportCommand.Create()];

    public static Option<string?> Network(string description) => new("--network") { HelpName = "mainnet|testnet|FILE", Description = description };
}
