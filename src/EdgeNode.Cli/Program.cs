using System.CommandLine;
using EdgeNode.Cli.Chain;
using EdgeNode.Cli.Commands;
using EdgeNode.Cli.Files;
using EdgeNode.Cli.Sensing;
using EdgeNode.Cli.Shell;

Command[] commands =
[
    InitCommand.Create(),
    RunCommand.Create(),
    ProbeCommand.Create(),
    StatusCommand.Create(),
    .. FileCommands.Create(),
    AnchorCommand.Create(),
    ProveCommand.Create(),
    AuditCommand.Create(),
    BackupCommand.Create(),
    RestoreCommand.Create(),
    Verb.Group("key", "Show, import or export the device's key.", [KeyAddressCommand.Create(), .. ChainCommands.ForKey()]),
    .. ChainCommands.Create(),
];
return await CommandLine.RunAsync(commands, args);
