using System.CommandLine;
using System.Text.Json.Nodes;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Shell;
using EdgeNode.Pipeline;
using EdgeNode.Proofs;
using EdgeNode.Sources.Csv;
using EdgeNode.Storage.Recording;

namespace EdgeNode.Cli.Files;

internal static class ImportCommand
{
    private static readonly Argument<string> File = InputFile.Argument("The CSV file");
    private static readonly Option<string?> Stream = new("--stream") { HelpName = "NAME", Description = "The stream to add to or begin. Required, except with --dry-run." };
    private static readonly Option<bool> DryRun = new("--dry-run") { Description = "Read the whole file and say what was understood, but record nothing." };
    private static readonly Operation Operation = new("import", Import);

    public static Command Create() => new Verb(
        "import",
        "Record and seal a CSV file as a logger or a spreadsheet saved it, whole or not at all.",
        "edgenode import logger.csv --stream fridge --time-zone Europe/Berlin",
        RunAsync,
        Operation)
    {
        File, Stream, DryRun, Options.Data, Options.Json,
    }.WithCsvFlags();

    private static async Task<int> RunAsync(Invocation invocation)
    {
        (string? stream, bool isDry) = (invocation.Get(Stream), invocation.Get(DryRun));
        if ((stream is not null ? StreamName.Problem(stream) : isDry ? null : "Say to which stream the readings belong, as in --stream fridge.") is { } problem)
        {
            throw new FormatException(problem);
        }

        using var input = new CsvInput(invocation, invocation.Get(File)!);
        JsonObject result = isDry
            ? new JsonObject { ["stream"] = stream, ["recorded"] = false, ["batches"] = Pack(input).Count() }
            : await invocation.CallAsync(Operation, new JsonObject { ["stream"] = stream }, Pack(input));
        string readings = Words.Count(input.Span.Rows, "reading");
        return input.Report(invocation, result, isDry ? $"Would record {readings}. This was a dry run: nothing is recorded."
            : (bool)result["recorded"]! ? $"Recorded and sealed {readings} in '{stream}'."
            : $"Recorded nothing: '{stream}' has these very {readings} already.");
    }

    private static IEnumerable<byte[]> Pack(CsvInput input)
    {
        var cutter = new BatchCutter();
        CsvReadings readings = input.Readings;
        for (bool more = true; more;)
        {
            more = input.Read();
            if ((!more || cutter.Add(readings.Channels, readings.TimeNanos, readings.Values)) && cutter.Cut(readings.Origin) is { } rows)
            {
                yield return rows.ToBytes();
            }
        }
    }

    private static JsonObject Import(Node node, Call call)
    {
        string stream = (string)call.Arguments["stream"]!;
        using StagedImport staged = node.Store.StageImport(stream);
        foreach (byte[] piece in call.Input ?? [])
        {
            staged.Add(PackedRows.Parse(piece));
        }

        call.Cancel.ThrowIfCancellationRequested();
        (long from, long to) = (staged.Span.EarliestNanos, staged.Span.LatestNanos);
        bool overlaps = node.Store.Find(node.Store.Device, stream, from, to).Sealed.Exists(batch => batch.Span.Overlaps(from, to));
        bool recorded = node.Store.Import(staged);
        if (recorded && overlaps)
        {
            call.Notice($"'{stream}' had readings in this interval already. Nothing is ever replaced, so it now has both.");
        }

        return new JsonObject { ["stream"] = stream, ["recorded"] = recorded, ["batches"] = staged.Batches };
    }
}
