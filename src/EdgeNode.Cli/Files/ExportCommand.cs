using System.CommandLine;
using System.Text.Json.Nodes;
using EdgeNode.Chain;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Shell;
using EdgeNode.Pipeline;
using EdgeNode.Sources.Export;

namespace EdgeNode.Cli.Files;

internal static class ExportCommand
{
    private static readonly Operation Operation = new("export", Export);

    public static Command Create() => new Verb(
        "export",
        "Print a stream's readings, anchored or not, with times in UTC.",
        "edgenode export --stream fridge --from 2026-03-01 > fridge.csv",
        RunAsync,
        Operation)
    {
        Options.Stream, Options.From, Options.To, RowOutput.Format, RowOutput.Path, Options.HeldDevice, Options.Data,
    };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        (long from, long to) = invocation.Range;
        string path = invocation.Get(RowOutput.Path)!;
        var arguments = new JsonObject
        {
            ["stream"] = invocation.Get(Options.Stream),
            ["format"] = invocation.Get(RowOutput.Format) ?? "csv",
            ["isScreen"] = RowOutput.IsScreen(path),
            ["device"] = invocation.Get(Options.HeldDevice)?.ToAddress(),
            ["from"] = from,
            ["to"] = to,
        };
        await OutputFile.WriteAsync(path, file => invocation.CallAsync(Operation, arguments, output: file));
        return ExitStatus.Done;
    }

    private static JsonObject Export(Node node, Call call)
    {
        JsonObject given = call.Arguments;
        (Hash160 device, string stream, long from, long to) = (call.DeviceOr(node), (string)given["stream"]!, (long)given["from"]!, (long)given["to"]!);
        node.Store.RequireStream(device, stream);
        using TextWriter output = RowOutput.Open(call.Output, (bool)given["isScreen"]!);
        var format = Enum.Parse<ExportFormat>((string)given["format"]!, ignoreCase: true);
        if (RowWriter.Export(format, stream, node.Store.ReadStream(device, stream, from, to), from, to, output, call.Cancel) == 0)
        {
            call.Notice($"'{stream}' has no readings in that interval.");
        }

        return [];
    }
}
