using System.CommandLine;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Setup;
using EdgeNode.Cli.Shell;
using EdgeNode.Cli.Wiring;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Cli.Commands;

internal static class RunCommand
{
    private static readonly Option<bool> Verbose = new("--verbose") { Description = "Log details too." };

    public static Command Create()
    {
        var verb = new Verb("run", "Record, publish and anchor until stopped. On an empty folder it first does 'init'.", "edgenode run", RunAsync) { Verbose, Options.Data };
        verb.Grace = TimeSpan.FromSeconds(30);
        return verb;
    }

    private static async Task<int> RunAsync(Invocation invocation)
    {
        ProgramPages.Release();
        DataFolder folder = invocation.Folder;
        var log = new TerminalLog(invocation.Get(Verbose) ? LogLevel.Debug : LogLevel.Information, stamped: true);
        folder.Create();
        using IDisposable held = await FolderLock.TakeAsync(folder, invocation.Cancel);
        using IDisposable? owner = Ownership.ActAsOwnerOf(folder.Path);
        Configuration configuration = folder.HasKey ? folder.ReadConfiguration() : Initializer.Run(folder).Configuration;
        using Node node = folder.OpenNode(configuration, log, isService: true);
        node.AddControl(folder, invocation.Operations);
        if (configuration.Web.Enabled)
        {
            node.AddWeb(configuration.Web);
        }

        log.LogInformation("Device {Address}, data in {Folder}, {Network}.", node.Key.Address, folder.Path, node.Settings.Network is { } network ? $"network {network.Name}" : "no network");

        Task running = node.Runner.RunAsync(invocation.Cancel);
        await node.Runner.Ready;
        log.LogInformation("ready");
        ProgramPages.Release();
        await running;
        log.LogInformation("Stopped, with all readings sealed.");
        return ExitStatus.Done;
    }
}
