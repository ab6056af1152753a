using System.CommandLine;
using System.Text.Json.Nodes;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Shell;
using EdgeNode.Pipeline;

namespace EdgeNode.Cli.Commands;

internal static class AnchorCommand
{
    private static readonly TimeSpan DefaultTimeout = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan MaxTimeout = TimeSpan.FromDays(30);

    private static readonly Option<bool> Wait = new("--wait") { Description = "Wait until the anchor is in a block." };
    private static readonly Option<TimeSpan?> Timeout = Options.Duration("--timeout", "How long to try. Default: 2m.");
    private static readonly Operation Operation = new("anchor", AnchorAsync, NeedsParts: true);

    public static Command Create() =>
        new Verb("anchor", "Seal what is open and anchor it now.", "edgenode anchor --wait --timeout 5m", RunAsync, Operation) { Wait, Timeout, Options.Data, Options.Json };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        TimeSpan timeout = invocation.Get(Timeout) ?? DefaultTimeout;
        JsonObject result = await invocation.CallAsync(Operation, new JsonObject
        {
            ["wait"] = invocation.Get(Wait),
            ["timeoutTicks"] = timeout <= MaxTimeout ? timeout.Ticks : throw new FormatException("--timeout is at most 30d."),
        });
        string place = $"block {result["block"]}, transaction {result["transaction"]}";
        return invocation.Report(result, () => Terminal.Line((string?)result["state"] switch
        {
            "anchored" => $"Anchored in {place}.",
            "sent" => "Sent. 'edgenode status' shows when it is in a block.",
            _ => result["block"] is null ? "Nothing to anchor: no readings are recorded." : $"Nothing new to anchor. The last anchor is in {place}.",
        }));
    }

    private static async Task<JsonObject> AnchorAsync(Node node, Call call)
    {
        bool wait = (bool)call.Arguments["wait"]!;
        bool isNew = await node.AnchorAsync(wait, TimeSpan.FromTicks((long)call.Arguments["timeoutTicks"]!), call.Cancel);
        JsonObject result = (wait || !isNew) && node.Store.NewestAnchor is { } anchor ? StoreReport.ToJson(anchor) : [];
        result.Insert(0, "state", !isNew ? "nothingNew" : wait ? "anchored" : "sent");
        return result;
    }
}
