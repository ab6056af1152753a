using System.CommandLine;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Shell;
using EdgeNode.Core;
using EdgeNode.Pipeline.Alarms.Notifying;

namespace EdgeNode.Cli.Commands;

internal static class NotifyTestCommand
{
    private static readonly Operation<Nothing, NotifyTestResult> Operation = new("notify test", (node, _, call) => node.Notifiers.Count > 0
        ? NotifyTestResult.RunAsync(node.Notifiers, node.Alarms, call.Cancel)
        : throw new NotAvailableException("Nobody would be told of an alarm. Add a [[notify]] table to the configuration, and start the node again."));

    public static Command Create() => new Verb("test", "Send a test message in every configured way.", "edgenode notify test", RunAsync, Operation) { Options.Data, Options.Json };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        NotifyTestResult result = await invocation.CallAsync(Operation, new Nothing());
        return invocation.Report(
            result,
            () => result.Notifiers.ForEach(tried => Terminal.Line($"{tried.Name}: {(tried.Ok ? "sent" : $"FAILED. {tried.Problem}")}")),
            result.Notifiers.TrueForAll(tried => tried.Ok) ? ExitStatus.Done : ExitStatus.CheckFailed);
    }
}
