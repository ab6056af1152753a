using System.CommandLine;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Shell;
using EdgeNode.Cli.Wiring;
using EdgeNode.Core;
using EdgeNode.Formats.Csv;
using EdgeNode.Pipeline.Proving;
using EdgeNode.Pipeline.Reports;

namespace EdgeNode.Cli.Commands;

internal sealed record ReportRequest(StreamRange Range, string? Zone, bool Unanchored);

internal static class ReportCommand
{
    private static readonly Option<string> Stream = new("--stream") { HelpName = "NAME", Description = "The stream.", Required = true };
    private static readonly Option<string> Output = Options.Output("The HTML file to write, or - for standard output.");
    private static readonly Option<bool> Unanchored = new("--unanchored") { Description = "Add the newest readings too, which are only signed so far." };
    private static readonly Operation<ReportRequest, ReportSummary> Operation = new("report", Report);

    public static Command Create() => new Verb(
        "report",
        "Write the sheet for an inspector, with the proof inside.",
        "edgenode report --stream fridge --month 2026-03 -o march.html",
        RunAsync,
        Operation)
    {
        Stream, Unanchored, Options.HeldDevice, Output, Options.Data, Options.Json,
    }.WithRange();

    private static async Task<int> RunAsync(Invocation invocation)
    {
        var request = new ReportRequest(StreamRange.Read(invocation, invocation.Get(Stream)!), RangeOptions.GivenZone(invocation)?.Id, invocation.Get(Unanchored));
        if (request.Zone == "Local")
        {
            throw new UsageException("This machine's zone has no name that a verifier would know. Give --time-zone a name such as Europe/Berlin.");
        }

        string path = invocation.Get(Output)!;
        ReportSummary result = await OutputFile.WriteAsync(path, file => invocation.CallAsync(Operation, request, output: file));
        if (!result.Anchored)
        {
            Terminal.Notice("The report is signed and not anchored, and says so. With a network, run 'edgenode anchor --wait' and make it again.");
        }
        else if (result.LeftOut > 0)
        {
            Terminal.Notice($"The report ends at the last anchor, so {Words.Count(result.LeftOut, "newer reading is", "newer readings are")} left out. 'edgenode anchor --wait' anchors them now.");
        }

        string verdict = result.Verdict switch
        {
            "within" => "Within limits",
            "broken" => "A rule was broken",
            "partlyJudged" => "Some came before any limits were declared",
            _ => "No limits were declared",
        };
        return OutputFile.IsStandardOutput(path) ? ExitStatus.Done : invocation.Report(result with { File = path }, () => Terminal.Line(
            $"Wrote {path}: {Words.Count(result.Readings, "reading")} from {result.From} to {result.To}. {verdict}."));
    }

    private static ReportSummary Report(Node node, ReportRequest given, Call call)
    {
        StreamRange range = given.Range;
        TimeZoneInfo? zone = given.Zone is { } name ? TimeZones.Parse(name, problem => new FormatException($"--time-zone {problem}.")) : null;
        var request = new ProofRequest(range.DeviceOr(node.Key.ScriptHash), range.Stream, range.FromNanos, range.ToNanos);
        return node.Reporter.Write(request, zone, given.Unanchored, call.Output, call.Cancel);
    }
}
