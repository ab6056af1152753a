using System.CommandLine;

namespace EdgeNode.Cli.Files;

/// <summary>The commands that read and write users' files.</summary>
internal static class FileCommands
{
    public static IEnumerable<Command> Create() => [];
}
