using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Shell;
using EdgeNode.Codec;
using EdgeNode.Pipeline;

namespace EdgeNode.Cli.Commands;

internal static class AuditCommand
{
    private static readonly TimeSpan ProgressEvery = TimeSpan.FromSeconds(1);
    private static readonly Option<bool> Acknowledge = new("--acknowledge") { Description = "Afterwards clear the reports of damage that was set aside. No file is removed." };
    private static readonly Operation Operation = new("audit", Check);

    public static Command Create() =>
        new Verb("audit", "Re-hash and re-verify the whole store.", "edgenode audit", RunAsync, Operation) { Acknowledge, Options.Data, Options.Json };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        JsonObject result = await invocation.CallAsync(Operation, new JsonObject { ["acknowledge"] = invocation.Get(Acknowledge) });
        bool clean = (bool)result["clean"]!;
        return invocation.Report(result, () => Print(result), clean ? ExitStatus.Done : ExitStatus.CheckFailed);
    }

    private static void Print(JsonObject result)
    {
        string counts = $"{Words.Batches((long)result["batches"]!)}, {Words.Count((long)result["readings"]!, "reading")} and {Words.Count((long)result["receipts"]!, "receipt")}";
        if (result["firstBadBatch"] is { } bad)
        {
            string name = bad["stream"] is null ? "the batch" : $"batch {bad["number"]} of stream '{bad["stream"]}' ({bad["from"]} to {bad["to"]}),";
            Terminal.Line($"DAMAGED: {(long)result["badBatches"]!} of {Words.Batches((long)result["batches"]!)}. The first is {name} at position {bad["position"]} of log {bad["log"]}.");
            Terminal.Line($"  {bad["cause"]}");
        }
        else
        {
            Terminal.Line((bool)result["clean"]! ? $"Clean: {counts} checked." : $"DAMAGED, though no batch is bad: {counts} checked.");
        }

        foreach (JsonNode? finding in result["findings"]!.AsArray().Where(finding => (string?)finding != (string?)result["firstBadBatch"]?["cause"]))
        {
            Terminal.Line($"  {finding}");
        }
    }

    private static JsonObject Check(Node node, Call call)
    {
        var audit = new Audit(node.Store, node.Settings.Network);
        var sinceShown = Stopwatch.StartNew();
        audit.Run(
            total =>
            {
                if (sinceShown.Elapsed >= ProgressEvery)
                {
                    sinceShown.Restart();
                    call.Progress($"Checked {audit.Batches * 100 / total}% of {Words.Batches(total)}.");
                }
            },
            call.Cancel);
        if ((bool)call.Arguments["acknowledge"]!)
        {
            node.Store.ForgetDamage();
        }

        return new JsonObject
        {
            ["clean"] = audit.BadBatches == 0 && audit.Findings.Count == 0,
            ["batches"] = audit.Batches,
            ["readings"] = audit.Readings,
            ["receipts"] = audit.Receipts,
            ["badBatches"] = audit.BadBatches,
            ["firstBadBatch"] = audit.FirstBad is not { } bad ? null : new JsonObject
            {
                ["log"] = bad.Log.ToString(),
                ["position"] = bad.Position,
                ["stream"] = bad.Stream,
                ["number"] = bad.Entry?.Number,
                ["from"] = bad.Entry is null ? null : UnixNanos.Format(bad.Entry.Span.EarliestNanos),
                ["to"] = bad.Entry is null ? null : UnixNanos.Format(bad.Entry.Span.LatestNanos),
                ["cause"] = bad.Cause,
            },
            ["findings"] = new JsonArray([.. audit.Findings.Select(finding => JsonValue.Create(finding))]),
        };
    }
}
