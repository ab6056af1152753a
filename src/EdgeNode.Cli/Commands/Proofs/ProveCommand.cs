using System.CommandLine;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Shell;
using EdgeNode.Cli.Wiring;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Pipeline.Proving;

namespace EdgeNode.Cli.Commands;

internal sealed record ProveRequest(StreamRange Range, string[] MoreStreams, long AnchorEveryTicks, int? Format, bool Unanchored);

internal static class ProveCommand
{
    private static readonly Option<string[]> Streams = new("--stream") { HelpName = "NAME", Description = "The stream. May be repeated.", Required = true };
    private static readonly Option<string> Output = Options.Output("The proof to write, or - for standard output.");
    private static readonly Option<TimeSpan?> AnchorEvery = Options.Duration("--anchor-every", "Keep about one anchor in this time: a smaller proof that shows a longer lag.");
    private static readonly Option<string?> Format = new Option<string?>("--format") { Description = "The proof's version. EdgeNode 0.1.0 reads only 1, which is never complete." }.AcceptOnlyFromAmong("1", "2");
    private static readonly Option<bool> Unanchored = new("--unanchored") { Description = "Add the readings that are only signed so far. Such a proof never passes 'verify'." };
    private static readonly Operation<ProveRequest, ProofSummary> Operation = new("prove", Prove);

    public static Command Create() => new Verb(
        "prove",
        "Write one file with which anyone can check anchored readings offline.",
        "edgenode prove --stream fridge --from 2026-03-01 --through 2026-03-07 -o week.proof",
        RunAsync,
        Operation)
    {
        Streams, AnchorEvery, Format, Unanchored, Options.HeldDevice, Output, Options.Data, Options.Json,
    }.WithRange();

    private static async Task<int> RunAsync(Invocation invocation)
    {
        string[] streams = invocation.Get(Streams)!;
        int? format = invocation.Get(Format) is [var digit] ? digit - '0' : null;
        var request = new ProveRequest(StreamRange.Read(invocation, streams[0]), streams[1..], invocation.Get(AnchorEvery)?.Ticks ?? 0, format, invocation.Get(Unanchored));
        string path = invocation.Get(Output)!;
        ProofSummary result = await OutputFile.WriteAsync(path, file => invocation.CallAsync(Operation, request, output: file));
        if (result.LeftOut > 0)
        {
            Terminal.Notice($"{Words.Count(result.LeftOut, "reading is", "readings are")} not anchored yet and left out. 'edgenode anchor --wait' anchors them now.");
        }

        if (result.AsOf is null && format != 1 && !request.Unanchored)
        {
            Terminal.Notice("The proof cannot be complete: the store has no anchored checkpoint that it can open. After an upgrade, 'edgenode anchor --wait' makes one.");
        }
        else if (request.Range.ToNanos != long.MaxValue && IsoTime.TryParse(result.AsOf ?? "", out long asOf) && asOf < request.Range.ToNanos)
        {
            Terminal.Notice($"The proof is complete only up to {UnixNanos.Format(asOf)}, the time of the last anchored checkpoint.");
        }

        return OutputFile.IsStandardOutput(path) ? ExitStatus.Done : invocation.Report(result with { File = path }, () => Terminal.Line(
            $"Wrote {path}: {Words.Count(result.Readings, "reading")} from {result.From} to {result.To}, with {Words.Count(result.Anchors, "anchor")}."));
    }

    private static ProofSummary Prove(Node node, ProveRequest given, Call call)
    {
        StreamRange range = given.Range;
        var request = new ProofRequest(range.DeviceOr(node.Key.ScriptHash), range.Stream, range.FromNanos, range.ToNanos, TimeSpan.FromTicks(given.AnchorEveryTicks))
        {
            MoreStreams = given.MoreStreams,
            Format = given.Format,
        };
        Prover prover = given.Unanchored ? node.Signed.Prepare(request) : new Prover(node.Store.Reading, node.RequireChain().Stored, request);
        return prover.Summary(prover.WriteTo(call.Output, call.Cancel));
    }
}
