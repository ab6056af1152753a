using System.CommandLine;
using EdgeNode.Cli.Inspection;

namespace EdgeNode.Cli.Files;

/// <summary>The commands that read and write users' files.</summary>
internal static class FileCommands
{
    public static IEnumerable<Command> Create() =>
        [ImportCommand.Create(), ExportCommand.Create(), VerifyCommand.Create(), VerifierCommand.Create(), EncodeCommand.Create(), DecodeCommand.Create()];
}
