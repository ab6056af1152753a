using System.CommandLine;
using System.Text.Json.Nodes;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Shell;
using EdgeNode.Pipeline;

namespace EdgeNode.Cli.Commands;

internal static class ProveCommand
{
    private static readonly Option<string> Output = Options.Output("The proof to write, or - for standard output.");
    private static readonly Option<TimeSpan?> AnchorEvery = Options.Duration("--anchor-every", "Keep about one anchor in this time: a smaller proof that shows a longer lag.");
    private static readonly Operation Operation = new("prove", Prove);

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
        (long from, long to) = invocation.Range;
        var arguments = new JsonObject
        {
            ["stream"] = invocation.Get(Options.Stream),
            ["device"] = invocation.Get(Options.HeldDevice)?.ToAddress(),
            ["from"] = from,
            ["to"] = to,
            ["anchorEveryTicks"] = invocation.Get(AnchorEvery)?.Ticks ?? 0,
        };
        string path = invocation.Get(Output)!;
        JsonObject result = [];
        await OutputFile.WriteAsync(path, async file => result = await invocation.CallAsync(Operation, arguments, output: file));
        if ((long)result["leftOut"]! is > 0 and long leftOut)
        {
            Terminal.Notice($"{Words.Count(leftOut, "reading is", "readings are")} not anchored yet and left out. 'edgenode anchor --wait' anchors them now.");
        }

        result["file"] = path;
        return OutputFile.IsStandardOutput(path) ? ExitStatus.Done : invocation.Report(result, () => Terminal.Line(
            $"Wrote {path}: {Words.Count((long)result["readings"]!, "reading")} from {result["from"]} to {result["to"]}, with {Words.Count((long)result["anchors"]!, "anchor")}."));
    }

    private static JsonObject Prove(Node node, Call call)
    {
        JsonObject given = call.Arguments;
        var request = new ProofRequest(call.DeviceOr(node), (string)given["stream"]!, (long)given["from"]!, (long)given["to"]!, TimeSpan.FromTicks((long)given["anchorEveryTicks"]!));
        var prover = new Prover(node.Store, node.RequireNetwork(), request);
        return prover.Summary(prover.WriteTo(call.Output, call.Cancel));
    }
}
