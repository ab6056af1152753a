using System.Diagnostics;
using EdgeNode.Cli.Shell;
using EdgeNode.Codec;
using EdgeNode.Formats.Csv;
using EdgeNode.Proofs;

namespace EdgeNode.Cli.Commands;

/// <summary>A user's file of readings as a command reads it: with progress, errors that name the file, and an account of what was understood.</summary>
internal sealed class CsvInput : IDisposable
{
    private const int RowsPerProgressCheck = 4096;

    private readonly string name;
    private readonly CancellationToken cancel;
    private long lastProgress = Stopwatch.GetTimestamp();

    public CsvInput(Invocation invocation, string path)
    {
        (name, cancel) = (InputFile.Name(path), invocation.Cancel);
        CsvOptions options = CsvFlags.Read(invocation);
        Stream input = InputFile.Open(path);
        try
        {
            Readings = CsvReadings.Open(input, options);
        }
        catch (FormatException error)
        {
            throw Named(error);
        }
    }

    public CsvReadings Readings { get; }

    /// <summary>The rows read so far.</summary>
    public RowSpan Span { get; private set; }

    public bool Read()
    {
        try
        {
            if (!Readings.Read())
            {
                return false;
            }
        }
        catch (FormatException error)
        {
            throw Named(error);
        }

        Span = Span.With(Readings.TimeNanos);
        if (Span.Rows % RowsPerProgressCheck == 0)
        {
            ShowProgress();
        }

        return true;
    }

    /// <summary>Once all is read: tells what was assumed, and reports a result with what was understood.</summary>
    public int Report<T>(Invocation invocation, T result, string outcome)
        where T : FileResult
    {
        Notify();
        CsvDialect dialect = Readings.Dialect;
        (string from, string to) = (UnixNanos.Format(Span.EarliestNanos), UnixNanos.Format(Span.LatestNanos));
        result = result with
        {
            Readings = Span.Rows,
            From = from,
            To = to,
            Channels = [.. Readings.Channels.Select(channel => new ChannelFacts(channel.Name, channel.Unit))],
            TimeColumn = dialect.TimeColumn,
            Times = dialect.Times,
            ZoneAssumed = Readings.Origin == TimeOrigin.FileZoneAssumed,
            Format = dialect.Kind ?? "CSV",
            Encoding = dialect.Encoding,
            Delimiter = $"{dialect.Delimiter}",
            DecimalMark = $"{dialect.DecimalMark}",
            Notices = [.. Readings.Remarks],
        };
        return invocation.Report(result, () =>
        {
            Terminal.Line(outcome);
            Terminal.Table(
            [
                ("Interval", $"{from} to {to}"),
                ("Time", $"{dialect.TimeColumn}: {dialect.Times}"),
                ("Channels", string.Join(", ", Readings.Channels.Select(channel => channel.Heading))),
                ("Format", dialect.Kind ?? $"{dialect.Encoding}, cells parted by {(dialect.Delimiter == '\t' ? "tabs" : $"'{dialect.Delimiter}'")}, decimal mark '{dialect.DecimalMark}'"),
            ]);
        });
    }

    /// <summary>Once all is read: tells what was assumed or left out.</summary>
    public void Notify() => Readings.Remarks.ToList().ForEach(Terminal.Notice);

    public void Dispose() => Readings.Dispose();

    private void ShowProgress()
    {
        cancel.ThrowIfCancellationRequested();
        if (Stopwatch.GetElapsedTime(lastProgress).TotalSeconds >= 1)
        {
            lastProgress = Stopwatch.GetTimestamp();
            Terminal.Progress($"Reading {name}: {100 * Readings.Progress:0}%, {Span.Rows:N0} rows");
        }
    }

    private FormatException Named(FormatException error) => new($"{name}: {error.Message}", error);
}
