using System.CommandLine;
using EdgeNode.Chain;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Shell;
using EdgeNode.Cli.Wiring;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Formats.Export;
using EdgeNode.Pipeline.Proving;
using EdgeNode.Proofs;
using EdgeNode.Storage;

namespace EdgeNode.Cli.Commands;

internal sealed record ExportRequest(StreamRange Range, string Format, bool IsScreen);

/// <summary>The readings that damage kept out of an export, and the times between which they are.</summary>
internal sealed record ExportResult(long LostReadings, string LostFrom, string LostTo);

internal static class ExportCommand
{
    private static readonly Operation<ExportRequest, ExportResult> Operation = new("export", Export);

    public static Command Create() => new Verb(
        "export",
        "Print a stream's readings, anchored or not, with times in UTC.",
        "edgenode export --stream fridge --from 2026-03-01 > fridge.csv",
        RunAsync,
        Operation)
    {
        Options.Stream, RowOutput.Format, RowOutput.Path, Options.HeldDevice, Options.Data,
    }.WithRange();

    private static async Task<int> RunAsync(Invocation invocation)
    {
        string path = invocation.Get(RowOutput.Path)!;
        var request = new ExportRequest(StreamRange.Read(invocation, invocation.Get(Options.Stream)!), invocation.Get(RowOutput.Format) ?? "csv", RowOutput.IsScreen(path));
        ExportResult result = await OutputFile.WriteAsync(path, file => invocation.CallAsync(Operation, request, output: file));
        return result.LostReadings == 0 ? ExitStatus.Done : throw new IOException(
            $"The store is damaged, and this export lacks up to {Words.Count(result.LostReadings, "reading")} between {result.LostFrom} and {result.LostTo}. All others were written. Run 'edgenode repair'.");
    }

    private static ExportResult Export(Node node, ExportRequest request, Call call)
    {
        (string stream, _, long from, long to) = request.Range;
        Hash160 device = request.Range.DeviceOr(node.Key.ScriptHash);
        node.Store.Reading.RequireStream(device, stream);
        HashSet<BatchEntry> lost = [];
        using TextWriter output = RowOutput.Open(call.Output, request.IsScreen);
        var format = Enum.Parse<ExportFormat>(request.Format, ignoreCase: true);
        if (RowWriter.Export(format, stream, node.Store.Reading.ReadStream(device, stream, from, to, batch => lost.Add(batch)), from, to, output, call.Cancel) == 0)
        {
            call.Notice($"'{stream}' has no readings in that interval.");
        }

        RowSpan span = lost.Aggregate(default(RowSpan), (sum, batch) => sum.With(batch.Span));
        return new ExportResult(span.Rows, UnixNanos.Format(span.EarliestNanos), UnixNanos.Format(span.LatestNanos));
    }
}
