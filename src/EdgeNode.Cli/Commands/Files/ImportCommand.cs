using System.CommandLine;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Shell;
using EdgeNode.Cli.Wiring;
using EdgeNode.Core;
using EdgeNode.Formats.Csv;
using EdgeNode.Proofs;
using EdgeNode.Storage;

namespace EdgeNode.Cli.Commands;

internal sealed record ImportRequest(string Stream);

internal sealed record ImportResult(string? Stream, bool Recorded, int Batches) : FileResult;

internal static class ImportCommand
{
    private static readonly Argument<string> File = InputFile.Argument("The file: CSV, padded text, a workbook, JSON Lines, SenML or line protocol");
    private static readonly Option<string?> Stream = new("--stream") { HelpName = "NAME", Description = "The stream to add to or begin. Required, except with --dry-run." };
    private static readonly Option<bool> DryRun = new("--dry-run") { Description = "Read the whole file and say what was understood, but record nothing." };
    private static readonly Operation<ImportRequest, ImportResult> Operation = new("import", Import);

    public static Command Create() => new Verb(
        "import",
        "Record and seal a file as a logger or a spreadsheet saved it, whole or not at all.",
        "edgenode import logger.csv --stream fridge --time-zone Europe/Berlin",
        RunAsync,
        Operation)
    {
        File, Stream, DryRun, Options.Data, Options.Json,
    }.WithCsvFlags();

    private static async Task<int> RunAsync(Invocation invocation)
    {
        (string? stream, bool isDry) = (invocation.Get(Stream), invocation.Get(DryRun));
        if (stream is null && !isDry)
        {
            throw new UsageException("Say to which stream the readings belong, as in --stream fridge.");
        }

        if (stream is not null && StreamName.ProblemForReadings(stream) is { } problem)
        {
            throw new UsageException(problem);
        }

        using var input = new CsvInput(invocation, invocation.Get(File)!);
        ImportResult result = isDry
            ? new ImportResult(stream, Recorded: false, Pack(input).Count())
            : await invocation.CallAsync(Operation, new ImportRequest(stream!), Pack(input));
        string readings = Words.Count(input.Span.Rows, "reading");
        return input.Report(invocation, result, isDry ? $"Would record {readings}. This was a dry run: nothing is recorded."
            : result.Recorded ? $"Recorded and sealed {readings} in '{stream}'."
            : $"Recorded nothing: '{stream}' has these very {readings} already.");
    }

    private static IEnumerable<byte[]> Pack(CsvInput input)
    {
        var cutter = new BatchCutter();
        CsvReadings readings = input.Readings;
        while (input.Read())
        {
            if (cutter.IsJump(readings.TimeNanos))
            {
                yield return cutter.Cut(readings.Origin)!.ToBytes();
            }

            if (cutter.Add(readings.Channels, readings.TimeNanos, readings.Values))
            {
                yield return cutter.Cut(readings.Origin)!.ToBytes();
            }
        }

        if (cutter.Cut(readings.Origin) is { } rest)
        {
            yield return rest.ToBytes();
        }
    }

    private static ImportResult Import(Node node, ImportRequest request, Call call)
    {
        string stream = request.Stream;
        using StagedImport staged = node.Store.Recording.StageImport(stream);
        foreach (byte[] piece in call.Input ?? [])
        {
            staged.Add(PackedRows.Parse(piece));
        }

        call.Cancel.ThrowIfCancellationRequested();
        (long from, long to) = (staged.Span.EarliestNanos, staged.Span.LatestNanos);
        bool overlaps = node.Store.Reading.Find(node.Key.ScriptHash, stream, from, to).Sealed.Exists(batch => batch.Span.Overlaps(from, to));
        bool recorded = node.Store.Recording.Import(staged);
        if (recorded && overlaps)
        {
            call.Notice($"'{stream}' had readings in this interval already. Nothing is ever replaced, so it now has both.");
        }

        return new ImportResult(stream, recorded, staged.Batches);
    }
}
