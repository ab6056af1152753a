using System.CommandLine;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Setup;
using EdgeNode.Cli.Shell;

namespace EdgeNode.Cli.Commands;

internal sealed record InitResult(string Address, bool NewKey, string Configuration, string? Network);

internal static class InitCommand
{
    private static readonly Option<string?> Network = Options.Network("The network to anchor on. With none, readings are only recorded and signed.");
    private static readonly Option<string?> Profile = new("--profile") { HelpName = "NAME", Description = $"A ready-made configuration: {string.Join(", ", Profiles.Names)}." };

    private static readonly Option<string?> Key = new Option<string?>("--key") { Description = "Where a new key is kept: in a file (the default), or in the TPM, from which it cannot be copied." }
        .AcceptOnlyFromAmong("file", "tpm");

    public static Command Create() =>
        new Verb("init", "Make the device's key and configuration. A key is never overwritten.", "edgenode init --network testnet --profile cold-chain", Run)
        {
            Network, Profile, Key, Options.Data, Options.Json,
        };

    private static int Run(Invocation invocation)
    {
        DataFolder folder = invocation.Folder;
        Initialized done = Initializer.Run(folder, invocation.Get(Network), invocation.Get(Profile), inTpm: invocation.Get(Key) is { } place ? place == "tpm" : null);
        using ControlConnection? running = ControlClient.TryConnect(folder);
        if (done.KeptAs is not null)
        {
            Terminal.Notice($"The configuration that was there is kept as {done.KeptAs}.");
        }

        if (running is not null && done.ConfigurationChanged)
        {
            Terminal.Notice("Restart the node for this to take effect. For the installed service: sudo systemctl restart edgenode");
        }

        string? network = done.Configuration.Node.Network?.Name;
        var result = new InitResult(done.Key.Address, done.KeyIsNew, folder.ConfigurationPath, network);
        return invocation.Report(result, () => Terminal.Table(
        [
            ("Device", $"{done.Key.Address} ({(done.KeyIsNew ? "new key" : "the key that was there")}{(done.Key.HasSecret ? "" : ", in the TPM")})"),
            ("Configuration", folder.ConfigurationPath + (done.ConfigurationChanged ? "" : " (unchanged)")),
            ("Network", network is null ? "none: readings are recorded and signed, and not anchored"
                : done.Configuration.Node.Anchor.ViaMqtt ? $"{network}, through a gateway" : $"{network}: send the device's address some GAS, which pays for anchors"),
        ]));
    }
}
