using System.CommandLine;
using System.Text.Json.Nodes;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Shell;
using EdgeNode.Pipeline;
using EdgeNode.Pipeline.Anchoring;

namespace EdgeNode.Cli.Commands;

internal static class StatusCommand
{
    private static readonly Operation Operation = new("status", CollectAsync);

    public static Command Create() =>
        new Verb("status", "Show streams, backlog, last anchor, peers and fees, and what to do about anything wrong.", "edgenode status", RunAsync, Operation) { Options.Data, Options.Json };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        JsonObject result = await invocation.CallAsync(Operation);
        return invocation.Report(result["status"]!, () =>
        {
            JsonArray problems = result["status"]!["problems"]!.AsArray();
            Terminal.Line(problems.Count == 0 ? "All is well." : $"{Words.Count(problems.Count, "thing needs", "things need")} attention.");
            foreach (JsonNode? problem in problems)
            {
                Terminal.Line($"  ! {(string?)problem!["what"]} {(string?)problem["remedy"]}");
            }

            Terminal.Line();
            Terminal.Table([.. result["lines"]!.AsArray().Select(line => ((string)line![0]!, (string)line[1]!))]);
        });
    }

    private static async Task<JsonObject> CollectAsync(Node node, Call call)
    {
        try
        {
            await (node.Find<Anchorer>()?.Purse.RefreshBalanceAsync(call.Cancel) ?? Task.CompletedTask);
        }
        catch (IOException)
        {
            // The last balance that could be stored is shown, and the status itself reports the disk.
        }

        Status status = node.GetStatus();
        return new JsonObject { ["status"] = status.ToJson(), ["lines"] = new JsonArray([.. status.Lines.Select(line => new JsonArray(line.Label, line.Text))]) };
    }
}
