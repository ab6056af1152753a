using System.Buffers;
using System.CommandLine;
using EdgeNode.Cli.Shell;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Formats.Csv;

namespace EdgeNode.Cli.Commands;

internal sealed record EncodeResult(string File, string Layout, long Bytes) : FileResult;

internal static class EncodeCommand
{
    private static readonly Argument<string> File = InputFile.Argument("The file, of any kind that 'import' takes");
    private static readonly Option<string> Output = Options.Output("The telemetry to write, or - for standard output.");
    private static readonly Option<string?> LayoutChoice = Options.Choice<Layout>("--layout", "How the rows are arranged. Default: packed, the smaller.");

    public static Command Create() => new Verb("encode", "Turn a file of readings into telemetry: the codec alone, with no key and no store.", "edgenode encode logger.csv -o logger.entl", RunAsync)
    {
        File, Output, LayoutChoice, Options.Json,
    }.WithCsvFlags();

    private static async Task<int> RunAsync(Invocation invocation)
    {
        using var input = new CsvInput(invocation, invocation.Get(File)!);
        (string path, Layout layout) = (invocation.Get(Output)!, invocation.Chosen<Layout>(LayoutChoice) ?? Layout.Packed);
        long bytes = await OutputFile.WriteAsync(path, file => Task.FromResult(Encode(input, layout, file)));
        if (OutputFile.IsStandardOutput(path))
        {
            input.Notify();
            return ExitStatus.Done;
        }

        var result = new EncodeResult(path, layout.ToString().ToLowerInvariant(), bytes);
        return input.Report(invocation, result, $"Wrote {path}: {Words.Count(input.Span.Rows, "reading")} in {Words.Count(bytes, "byte")}.");
    }

    private static long Encode(CsvInput input, Layout layout, Stream file)
    {
        const int PieceBytes = 1 << 16;
        var buffer = new ArrayBufferWriter<byte>();
        var writer = new TelemetryWriter(buffer, layout, TimeUnit.Nanoseconds);
        CsvReadings readings = input.Readings;
        readings.Channels.ToList().ForEach(channel => writer.AddChannel(channel));
        long bytes = 0;
        void Drain()
        {
            file.Write(buffer.WrittenSpan);
            bytes += buffer.WrittenCount;
            buffer.ResetWrittenCount();
        }

        while (input.Read())
        {
            writer.WriteRow(readings.TimeNanos, readings.Values);
            if (buffer.WrittenCount >= PieceBytes)
            {
                Drain();
            }
        }

        writer.Complete();
        Drain();
        return bytes;
    }
}
