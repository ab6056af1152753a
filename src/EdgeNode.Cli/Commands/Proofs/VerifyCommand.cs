using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using EdgeNode.Chain;
using EdgeNode.Cli.Shell;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Formats.Export;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Proofs;

namespace EdgeNode.Cli.Commands;

internal static class VerifyCommand
{
    private static readonly Argument<string> File = InputFile.Argument("The proof");
    private static readonly Option<string?> Network = Options.Network("The trust root. Default: the two built in.");
    private static readonly Option<Hash160?> Device = Options.Address("--device", "Refuse a proof of any other device.");
    private static readonly Option<string[]> Expect = new("--expect")
    {
        HelpName = "RULE",
        Description = "A channel, then 'between A and B', 'at least A', 'at most A', 'above A' or 'below A'. May be repeated.",
    };

    private static readonly Option<TimeSpan?> MaxGap = Options.Duration("--max-gap", "The longest time with no value: in each channel of --expect, or else in any.");
    private static readonly Option<TimeSpan?> MaxLag = Options.Duration("--max-lag", "The longest time from a reading to its anchor.");
    private static readonly Option<bool> Csv = new("--csv") { Description = "Print the verified readings as 'export' would. The report then goes to standard error." };

    public static Command Create() => new Verb(
        "verify",
        "Check offline that a proof is authentic and, given rules, that its readings meet them.",
        "edgenode verify week.proof\nedgenode verify week.proof --expect 'temperature between 2 and 8' --max-gap 15m --max-lag 1h --from 2026-03-01 --to 2026-03-08",
        Run)
    {
        File, Network, Device, Expect, MaxGap, MaxLag, Options.From, Options.To, Csv, Options.Json,
    };

    private static int Run(Invocation invocation)
    {
        static long? Nanos(TimeSpan? span) => span is { } given ? UnixNanos.From(given) : null;

        (long from, long to) = invocation.Range;
        var rules = new Rules(
            [.. (invocation.Get(Expect) ?? []).Select(Limit.Parse)], Nanos(invocation.Get(MaxGap)), Nanos(invocation.Get(MaxLag)), invocation.Get(Options.From), invocation.Get(Options.To));
        bool wantsCsv = invocation.Get(Csv);
        if (wantsCsv && invocation.WantsJson)
        {
            throw new UsageException("--csv and --json both use standard output. Give one of them.");
        }

        Action<string> print = wantsCsv ? Terminal.Notice : Terminal.Line;
        NetworkFile[] roots = Networks.Roots(invocation.Get(Network));
        using Stream file = InputFile.OpenSeekable(invocation.Get(File)!, "ENPF");
        try
        {
            var proof = Proof.Verify(file, roots, invocation.Get(Device));
            var report = new Report(new Findings(proof, rules), deviceWasGiven: invocation.Get(Device) is not null);
            if (wantsCsv)
            {
                using TextWriter output = RowOutput.Open(Terminal.Output, RowOutput.IsScreen("-"));
                RowWriter.Export(ExportFormat.Csv, proof.Stream, proof.ReadBatches().Select(verified => verified.Batch.ReadRows()), from, to, output, invocation.Cancel);
            }

            return invocation.Report(
                invocation.WantsJson ? report.ToJson() : new JsonObject(), () => report.Lines().ToList().ForEach(print), report.BreaksRule ? ExitStatus.CheckFailed : ExitStatus.Done);
        }
        catch (ProofException refusal)
        {
            string answer = $"REFUSED: {refusal.Message}";
            var json = new JsonObject { ["authentic"] = false, ["rulesMet"] = null, ["answer"] = answer, ["fault"] = JsonNamingPolicy.CamelCase.ConvertName(refusal.Fault.ToString()) };
            string advice = refusal.Fault == ProofFault.OtherNetwork
                ? "If you trust that network, give its file with --network. Whoever writes that file can make any proof pass."
                : "Do not rely on any reading in this file.";
            return invocation.Report(json, () => Array.ForEach([answer, advice], print), ExitStatus.CheckFailed);
        }
    }
}
