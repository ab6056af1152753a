using System.CommandLine;
using EdgeNode.Chain;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Shell;
using EdgeNode.Cli.Wiring;
using EdgeNode.Formats.Export;
using EdgeNode.Pipeline.Proving;

namespace EdgeNode.Cli.Commands;

internal sealed record ExportRequest(StreamRange Range, string Format, bool IsScreen);

internal static class ExportCommand
{
    private static readonly Operation<ExportRequest, Nothing> Operation = new("export", Export);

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
        await OutputFile.WriteAsync(path, file => invocation.CallAsync(Operation, request, output: file));
        return ExitStatus.Done;
    }

    private static Nothing Export(Node node, ExportRequest request, Call call)
    {
        (string stream, _, long from, long to) = request.Range;
        Hash160 device = request.Range.DeviceOr(node.Key.ScriptHash);
        node.Store.Reading.RequireStream(device, stream);
        using TextWriter output = RowOutput.Open(call.Output, request.IsScreen);
        var format = Enum.Parse<ExportFormat>(request.Format, ignoreCase: true);
        if (RowWriter.Export(format, stream, node.Store.Reading.ReadStream(device, stream, from, to), from, to, output, call.Cancel) == 0)
        {
            call.Notice($"'{stream}' has no readings in that interval.");
        }

        return new Nothing();
    }
}
