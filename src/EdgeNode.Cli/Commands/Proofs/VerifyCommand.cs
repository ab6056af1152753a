using System.CommandLine;
using System.Text.Json;
using EdgeNode.Chain;
using EdgeNode.Cli.Shell;
using EdgeNode.Core;
using EdgeNode.Formats.Export;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Pipeline.Reports;
using EdgeNode.Pipeline.Verifying;
using EdgeNode.Proofs;
using EdgeNode.Rules;

namespace EdgeNode.Cli.Commands;

internal static class VerifyCommand
{
    private static readonly Argument<string> File = InputFile.Argument("The proof, or a report");
    private static readonly Option<string?> Network = Options.Network("The trust root. Default: the two built in.");
    private static readonly Option<Hash160?> Device = Options.Address("--device", "Refuse a proof of any other device.");
    private static readonly Option<string[]> Streams = new("--stream") { HelpName = "NAME", Description = "Judge this stream, and refuse a proof without it. May be repeated." };
    private static readonly Option<string[]> Expect = new("--expect")
    {
        HelpName = "RULE",
        Description = "A rule such as 'temperature between 2 and 8 except for 15m' or 'daily mean of pm10 at most 50'. May be repeated.",
    };

    private static readonly Option<string?> StandardName =
        new Option<string?>("--standard") { Description = "A named set of rules on the channel 'temperature'." }.AcceptOnlyFromAmong([.. Standard.All.Select(standard => standard.Name)]);

    private static readonly Option<TimeSpan?> MaxGap = Options.Duration("--max-gap", "The longest time with no value: in each channel that has a rule, or else in any.");
    private static readonly Option<TimeSpan?> MaxLag = Options.Duration("--max-lag", "The longest time from a reading to its anchor.");
    private static readonly Option<string?> MaxMissing = new("--max-missing") { HelpName = "PERCENT", Description = "The greatest share of readings with no value, such as 2%." };
    private static readonly Option<bool> Complete = new("--complete") { Description = "Make it a rule that the proof leaves nothing out. Declared limits always do." };
    private static readonly Option<bool> Csv = new("--csv") { Description = "Print the verified readings as 'export' would. The report then goes to standard error." };

    public static Command Create() => new Verb(
        "verify",
        "Check offline that a proof is authentic, and that its readings meet the declared limits or your own rules.",
        "edgenode verify week.proof --device ADDRESS\nedgenode verify week.proof --complete --expect 'temperature between 2 and 8' --max-gap 15m --max-lag 1h --month 2026-03",
        Run)
    {
        File, Network, Device, Streams, Expect, StandardName, MaxGap, MaxLag, MaxMissing, Complete, Csv, Options.Json,
    }.WithRange();

    private static int Run(Invocation invocation)
    {
        Limits limits = ReadLimits(invocation);
        _ = RangeOptions.Read(invocation, () => TimeZoneInfo.Utc);
        bool wantsCsv = invocation.Get(Csv);
        if (wantsCsv && invocation.WantsJson)
        {
            throw new UsageException("--csv and --json both use standard output. Give one of them.");
        }

        Action<string> print = wantsCsv ? Terminal.Notice : Terminal.Line;
        int Refuse(string fault, string cause, string advice = "Do not rely on any reading in this file.") =>
            invocation.Report(new RefusedFacts($"REFUSED: {cause}", fault), () => Array.ForEach([$"REFUSED: {cause}", advice], print), ExitStatus.CheckFailed);

        NetworkFile[] roots = Networks.Roots(invocation.Get(Network));
        using Stream file = InputFile.OpenSeekable(invocation.Get(File)!, ["ENPF", .. ReportFile.Openings]);
        try
        {
            using ReportFile? report = ReportFile.IsPage(file) ? ReportFile.Read(file) : null;
            var proof = Proof.VerifySigned(report?.Proof ?? file, roots, invocation.Get(Device));
            if (report?.FindChange(proof) is { } change)
            {
                return Refuse("changedReport", change, "Ask for the file as 'edgenode report' wrote it.");
            }

            // A report is of its first stream. The door is only beside it.
            string[] streams = invocation.Get(Streams) is { Length: > 0 } named ? named : report is null ? [] : [proof.Stream];
            if (streams.Except(proof.Streams).FirstOrDefault() is { } absent)
            {
                string held = string.Join(", ", proof.Streams.Select(name => $"'{ChannelNames.Visible(name)}'"));
                return Refuse("otherStream", $"The proof is of another stream: {held}, not '{ChannelNames.Visible(absent)}'.", "Ask for a proof of that stream.");
            }

            var verdict = new ProofVerdict(proof, ReadInquiry(invocation, proof, streams, limits));
            if (wantsCsv)
            {
                WriteCsv(verdict, invocation.Cancel);
            }

            void PrintVerdict()
            {
                string[] aboutReport = report is null ? [] : ["", "The report shows what its proof holds, word for word."];
                Array.ForEach([.. VerdictText.Lines(verdict), .. aboutReport], print);
            }

            return invocation.Report(verdict.ToFacts(), PrintVerdict, verdict.Fails ? ExitStatus.CheckFailed : ExitStatus.Done);
        }
        catch (ProofException refusal) when (refusal.Fault == ProofFault.OtherNetwork)
        {
            return Refuse("otherNetwork", refusal.Message, "If you trust that network, give its file with --network. Whoever writes that file can make any proof pass.");
        }
        catch (ProofException refusal)
        {
            return Refuse(JsonNamingPolicy.CamelCase.ConvertName(refusal.Fault.ToString()), refusal.Message);
        }
    }

    private static Limits ReadLimits(Invocation invocation)
    {
        string? share = invocation.Get(MaxMissing);
        var limits = new Limits
        {
            Rules = [.. (invocation.Get(Expect) ?? []).Select(Rule.Parse)],
            MaxGap = invocation.Get(MaxGap),
            MaxLag = invocation.Get(MaxLag),
            MaxMissingPercent = share is null ? null : Limits.TryParsePercent(share, out decimal percent) ? percent : throw new UsageException($"--max-missing cannot be '{share}'. Write it like 2%."),
        };
        return invocation.Get(StandardName) is { } name ? limits.With(Standard.Find(name)!) : limits;
    }

    private static Inquiry ReadInquiry(Invocation invocation, Proof proof, string[] streams, Limits limits)
    {
        TimeRange range = RangeOptions.Read(invocation, () => Inquiry.DeclaredZone(proof, streams.FirstOrDefault(proof.Stream)));
        return new Inquiry
        {
            Streams = streams,
            Limits = limits,
            FromNanos = range.FromNanos,
            ToNanos = range.ToNanos,
            RequiresComplete = invocation.Get(Complete),
            Zone = RangeOptions.GivenZone(invocation),
            KnowsDevice = invocation.Get(Device) is not null,
            Caution = range.Caution is { } text ? new Warning("dayLeftOut", text) { Brief = "the day of --to is left out, see --through" } : null,
        };
    }

    private static void WriteCsv(ProofVerdict verdict, CancellationToken cancel)
    {
        JudgedStream only = verdict.Streams is [var one] ? one : throw new UsageException("--csv prints one stream. Choose it with --stream.");
        using TextWriter output = RowOutput.Open(Terminal.Output, RowOutput.IsScreen("-"));
        (long from, long to) = (only.Inquiry.FromNanos ?? long.MinValue, only.Inquiry.ToNanos ?? long.MaxValue);
        RowWriter.Export(ExportFormat.Csv, only.Stream, only.Proof.ReadBatches(only.Stream).Select(verified => verified.Batch.ReadRows()), from, to, output, cancel);
    }
}
