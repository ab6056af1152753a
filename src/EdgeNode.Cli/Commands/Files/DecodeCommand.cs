using System.CommandLine;
using EdgeNode.Cli.Shell;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Formats.Export;

namespace EdgeNode.Cli.Commands;

internal static class DecodeCommand
{
    public const int MaxFileBytes = 1 << 30;

    private static readonly Argument<string> File = InputFile.Argument("What 'edgenode encode' wrote");

    public static Command Create() => new Verb("decode", "Print telemetry as 'export' would.", "edgenode decode logger.entl > logger.csv", RunAsync)
    {
        File, RowOutput.Format, RowOutput.Path,
    };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        (string source, string path) = (invocation.Get(File)!, invocation.Get(RowOutput.Path)!);
        byte[] bytes = Read(source);
        TelemetryReader? reader = null;
        IEnumerable<TelemetryReader> Readers()
        {
            yield return reader = new TelemetryReader(bytes);
        }

        long rows = 0;
        await OutputFile.WriteAsync(path, file =>
        {
            using TextWriter output = RowOutput.Open(file, RowOutput.IsScreen(path));
            ExportFormat format = invocation.Chosen<ExportFormat>(RowOutput.Format) ?? ExportFormat.Csv;
            rows = RowWriter.Export(format, "telemetry", Readers(), long.MinValue, long.MaxValue, output, invocation.Cancel);
            return Task.CompletedTask;
        });
        return reader!.IsComplete ? ExitStatus.Done : throw new InvalidDataException(
            $"{InputFile.Name(source)} is cut short, or has bytes after its end. Its {Words.Count(rows, "whole row was", "whole rows were")} written.");
    }

    private static byte[] Read(string path)
    {
        using Stream file = InputFile.OpenSeekable(path, "ENTL");

        // The header is judged first, so that a large file of another kind is not read.
        byte[] header = new byte[TelemetryFormat.HeaderBytes];
        _ = new TelemetryReader(header.AsMemory(0, file.ReadAtLeast(header, header.Length, throwOnEndOfStream: false)));
        byte[] bytes = file.Length <= MaxFileBytes ? new byte[file.Length]
            : throw new FormatException($"{path} is too large: the limit is {Words.Count(MaxFileBytes, "byte")}. Encode the readings in parts.");
        file.Position = 0;
        file.ReadExactly(bytes);
        return bytes;
    }
}
