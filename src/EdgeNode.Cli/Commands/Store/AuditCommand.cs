using System.CommandLine;
using System.Diagnostics;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Shell;
using EdgeNode.Cli.Wiring;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Pipeline.Proving;

namespace EdgeNode.Cli.Commands;

internal sealed record AuditRequest(bool Acknowledge);

internal sealed record AuditResult(bool Clean, long Batches, long Readings, long Receipts, long BadBatches, BadBatchFacts? FirstBadBatch, List<string> Findings);

internal sealed record BadBatchFacts(string Log, long Position, string? Stream, long? Number, string? From, string? To, string Cause);

internal static class AuditCommand
{
    private static readonly TimeSpan ProgressEvery = TimeSpan.FromSeconds(1);
    private static readonly Option<bool> Acknowledge = new("--acknowledge") { Description = "Afterwards clear the reports of damage that was set aside. No file is removed." };
    private static readonly Operation<AuditRequest, AuditResult> Operation = new("audit", Check);

    public static Command Create() =>
        new Verb("audit", "Re-hash and re-verify the whole store.", "edgenode audit", RunAsync, Operation) { Acknowledge, Options.Data, Options.Json };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        AuditResult result = await invocation.CallAsync(Operation, new AuditRequest(invocation.Get(Acknowledge)));
        return invocation.Report(result, () => Print(result), result.Clean ? ExitStatus.Done : ExitStatus.CheckFailed);
    }

    private static void Print(AuditResult result)
    {
        string counts = $"{Words.Batches(result.Batches)}, {Words.Count(result.Readings, "reading")} and {Words.Count(result.Receipts, "receipt")}";
        if (result.FirstBadBatch is { } bad)
        {
            string name = bad.Stream is null ? "the batch" : $"batch {bad.Number} of stream '{bad.Stream}' ({bad.From} to {bad.To}),";
            Terminal.Line($"DAMAGED: {result.BadBatches} of {Words.Batches(result.Batches)}. The first is {name} at position {bad.Position} of log {bad.Log}.");
            Terminal.Line($"  {bad.Cause}");
        }
        else
        {
            Terminal.Line(result.Clean ? $"Clean: {counts} checked." : $"DAMAGED, though no batch is bad: {counts} checked.");
        }

        foreach (string finding in result.Findings.Where(finding => finding != result.FirstBadBatch?.Cause))
        {
            Terminal.Line($"  {finding}");
        }

        if (!result.Clean)
        {
            Terminal.Line("'edgenode repair' recovers all that is intact.");
        }
    }

    private static AuditResult Check(Node node, AuditRequest request, Call call)
    {
        var audit = new Audit(node.Store.Reading, node.Store.Upkeep, node.Chain?.Stored);
        var sinceShown = Stopwatch.StartNew();
        audit.Run(
            total =>
            {
                if (!request.Acknowledge)
                {
                    call.OnlyReadsFromHere();
                }

                if (sinceShown.Elapsed >= ProgressEvery)
                {
                    sinceShown.Restart();
                    call.Progress($"Checked {audit.Checked * 100 / total}% of {Words.Batches(total)}.");
                }
            },
            call.Cancel);
        if (request.Acknowledge)
        {
            node.Store.Upkeep.ForgetDamage();
        }

        BadBatchFacts? firstBad = audit.FirstBad is { } bad ? Describe(bad) : null;
        return new AuditResult(audit.BadBatches == 0 && audit.Findings.Count == 0, audit.Batches, audit.Readings, audit.Receipts, audit.BadBatches, firstBad, [.. audit.Findings]);
    }

    private static BadBatchFacts Describe(BadBatch bad) => new(
        bad.Log.ToString(),
        bad.Position,
        bad.Stream,
        bad.Entry?.Number,
        bad.Entry is null ? null : UnixNanos.Format(bad.Entry.Span.EarliestNanos),
        bad.Entry is null ? null : UnixNanos.Format(bad.Entry.Span.LatestNanos),
        bad.Cause);
}
