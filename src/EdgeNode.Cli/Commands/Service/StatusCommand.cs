using System.CommandLine;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Shell;
using EdgeNode.Cli.Wiring;
using EdgeNode.Core;

namespace EdgeNode.Cli.Commands;

internal sealed record StatusResult(StatusFacts Facts, List<StatusLine> Lines);

internal static class StatusCommand
{
    private static readonly Operation<Nothing, StatusResult> Operation = new("status", CollectAsync);

    public static Command Create() =>
        new Verb("status", "Show streams, backlog, last anchor, peers and fees, and what to do about anything wrong.", "edgenode status", RunAsync, Operation) { Options.Data, Options.Json };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        StatusResult result = await invocation.CallAsync(Operation, new Nothing());
        return invocation.Report(result.Facts, () =>
        {
            List<Problem> problems = result.Facts.Problems;
            Terminal.Line(problems.Count == 0 ? "All is well." : $"{Words.Count(problems.Count, "thing needs", "things need")} attention.");
            foreach (Problem problem in problems)
            {
                Terminal.Line($"  ! {problem.What} {problem.Remedy}");
            }

            Terminal.Line();
            Terminal.Table([.. result.Lines.Select(line => (line.Label, line.Text))]);
        });
    }

    private static async Task<StatusResult> CollectAsync(Node node, Nothing request, Call call)
    {
        try
        {
            await (node.Fees?.RefreshBalanceAsync(call.Cancel) ?? Task.CompletedTask);
        }
        catch (IOException)
        {
            // The last balance that could be stored is shown, and the status itself reports the disk.
        }

        Status status = node.Runner.GetStatus();
        return new StatusResult(status.Facts, status.Lines);
    }
}
