using System.CommandLine;

namespace EdgeNode.Cli.Chain;

/// <summary>The commands about the chain, scripts and keys.</summary>
internal static class ChainCommands
{
    public static IEnumerable<Command> Create() => [];

    public static IEnumerable<Command> ForKey() => [];
}
