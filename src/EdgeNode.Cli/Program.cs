using System.CommandLine;
using EdgeNode.Cli.Commands;
using EdgeNode.Cli.Shell;

Command[] commands =
[
    InitCommand.Create(),
    RunCommand.Create(),
    ProbeCommand.Create(),
    StatusCommand.Create(),
    AlarmsCommand.Create(),
    AckCommand.Create(),
    NoteCommand.Create(),
    Verb.Group("notify", "Try the ways of telling people.", [NotifyTestCommand.Create()]),
    ImportCommand.Create(),
    ExportCommand.Create(),
    AnchorCommand.Create(),
    ProveCommand.Create(),
    ReportCommand.Create(),
    VerifyCommand.Create(),
    VerifierCommand.Create(),
    AuditCommand.Create(),
    RepairCommand.Create(),
    BackupCommand.Create(),
    RestoreCommand.Create(),
    EncodeCommand.Create(),
    DecodeCommand.Create(),
    Verb.Group("stream", "Free the places of streams that have ended.", [StreamCloseCommand.Create()]),
    Verb.Group("key", "Show, import or export the device's key.", [KeyAddressCommand.Create(), KeyImportCommand.Create(), KeyExportCommand.Create()]),
    Verb.Group("chain", "Follow the chain, look into its data, or move the trust root.", [SyncCommand.Create(), StateCommand.Create(), InspectCommand.Create(), TrustCommand.Create()]),
    Verb.Group("contract", "Compile a stream's limits to a Neo contract, or deploy or call any.", [CompileCommand.Create(), DeployCommand.Create(), InvokeCommand.Create()]),
    Verb.Group("script", "Try NeoVM scripts.", [ScriptRunCommand.Create()]),
];
return await CommandLine.RunAsync(commands, args);
