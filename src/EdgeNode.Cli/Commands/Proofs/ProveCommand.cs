using System.CommandLine;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Shell;
using EdgeNode.Cli.Wiring;
using EdgeNode.Core;
using EdgeNode.Pipeline.Proving;

namespace EdgeNode.Cli.Commands;

internal sealed record ProveRequest(StreamRange Range, long AnchorEveryTicks);

internal static class ProveCommand
{
    private static readonly Option<string> Output = Options.Output("The proof to write, or - for standard output.");
    private static readonly Option<TimeSpan?> AnchorEvery = Options.Duration("--anchor-every", "Keep about one anchor in this time: a smaller proof that shows a longer lag.");
    private static readonly Operation<ProveRequest, ProofSummary> Operation = new("prove", Prove);

    public static Command Create() => new Verb(
        "prove",
        "Write one file with which anyone can check a stream's anchored readings offline.",
        "edgenode prove --stream fridge --from 2026-03-01 --to 2026-03-08 -o week.proof",
        RunAsync,
        Operation)
    {
        Options.Stream, Options.From, Options.To, AnchorEvery, Options.HeldDevice, Output, Options.Data, Options.Json,
    };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        var request = new ProveRequest(StreamRange.Read(invocation), invocation.Get(AnchorEvery)?.Ticks ?? 0);
        string path = invocation.Get(Output)!;
        ProofSummary result = await OutputFile.WriteAsync(path, file => invocation.CallAsync(Operation, request, output: file));
        if (result.LeftOut is > 0 and long leftOut)
        {
            Terminal.Notice($"{Words.Count(leftOut, "reading is", "readings are")} not anchored yet and left out. 'edgenode anchor --wait' anchors them now.");
        }

        return OutputFile.IsStandardOutput(path) ? ExitStatus.Done : invocation.Report(result with { File = path }, () => Terminal.Line(
            $"Wrote {path}: {Words.Count(result.Readings, "reading")} from {result.From} to {result.To}, with {Words.Count(result.Anchors, "anchor")}."));
    }

    private static ProofSummary Prove(Node node, ProveRequest given, Call call)
    {
        StreamRange range = given.Range;
        var request = new ProofRequest(range.DeviceOr(node.Key.ScriptHash), range.Stream, range.FromNanos, range.ToNanos, TimeSpan.FromTicks(given.AnchorEveryTicks));
        var prover = new Prover(node.Store.Reading, node.RequireChain().Stored, request);
        return prover.Summary(prover.WriteTo(call.Output, call.Cancel));
    }
}
