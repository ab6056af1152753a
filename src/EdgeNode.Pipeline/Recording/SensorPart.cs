using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Sensors;
using EdgeNode.Storage;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Pipeline.Recording;

/// <summary>One sensor in a running node: it is sampled into the recorder, and its faults go to the log and the status.</summary>
internal sealed class SensorPart(SensorSource source, SensorContext context, IReadingSink recorder, ReadingView store, Lazy<long> began, ILogger log) : INodePart
{
    /// <summary>A sensor that fails every other read must not fill the journal.</summary>
    private static readonly TimeSpan WarnEvery = TimeSpan.FromMinutes(10);

    private readonly TaskCompletionSource started = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile Outcome? last;
    private volatile int failedInARow;
    private long failedReads;
    private long? warnedAt;
    private bool isFaultLogged;

    public Task Started => started.Task;

    public string Stream => source.Stream;

    /// <summary>How many of the latest reads have failed, or null before the first.</summary>
    public int? FailedInARow => last is null ? null : failedInARow;

    /// <summary>Why the last read failed, or null.</summary>
    public string? Failure => last?.Fault is { } fault ? $"{Describe(fault)} {fault.Remedy}" : null;

    public Task RunAsync(CancellationToken cancel) =>
        new Sampler(source, context with { LastRecorded = LastRecorded }, recorder, Note).RunAsync(began.Value, cancel);

    public void Report(Status status)
    {
        Outcome? outcome = last;
        long failed = Interlocked.Read(ref failedReads);
        status.Facts.Sensors ??= [];
        status.Facts.Sensors.Add(SensorReport.Of(source, outcome) with { FailedReads = failed });
        status.AddLine("Sensor", $"{source.Stream}: {source.Driver.Place}, every {Durations.Format(source.Every)}{(failed > 0 ? $", {Words.Count(failed, "failed read")}" : "")}");
        status.Metrics.Add(new Metric("sensor_up", "1 if the sensor's last read succeeded.", outcome is { Fault: null } ? 1 : 0, ("stream", source.Stream)));
        status.Metrics.Add(new Metric("sensor_failed_reads_total", "Reads since the start in which a channel failed.", failed, ("stream", source.Stream)));
        if ((outcome?.Fault ?? outcome?.Remark) is { } fault)
        {
            status.Problems.Add(new Problem(Describe(fault), fault.Remedy));
        }
    }

    private string Describe(Fault fault) => $"Sensor '{source.Stream}' ({source.Driver.Place}): {fault.What}";

    private void Note(Outcome outcome)
    {
        bool isNews = outcome.Fault is not null ? !isFaultLogged : outcome.Remark is not null && last?.Remark is null;
        if (isNews && (warnedAt is not { } at || context.Clock.Time.GetElapsedTime(at) >= WarnEvery))
        {
            Fault fault = outcome.Fault ?? outcome.Remark!;
            log.LogWarning("{What} {Remedy}", Describe(fault), fault.Remedy);
            (warnedAt, isFaultLogged) = (context.Clock.Time.GetTimestamp(), outcome.Fault is not null);
        }
        else if (outcome.Fault is null && isFaultLogged)
        {
            log.LogInformation("Sensor '{Stream}' reads again.", source.Stream);
            isFaultLogged = false;
        }

        Interlocked.Add(ref failedReads, outcome.Fault is null ? 0 : 1);
        failedInARow = outcome.Fault is null ? 0 : failedInARow + 1;
        last = outcome;
        started.TrySetResult();
    }

    /// <summary>Goes by the order of recording, because times may have run backwards.</summary>
    private Value LastRecorded(string channel)
    {
        var found = store.Find(store.Device, source.Stream, long.MinValue, long.MaxValue);
        IEnumerable<TelemetryReader?> newestFirst = found.Open.AsEnumerable().Reverse().Select(rows => rows.ReadRows())
            .Concat(found.Sealed.AsEnumerable().Reverse().Select(ReadUnlessDamaged));
        return newestFirst.OfType<TelemetryReader>().Select(rows => LastNumber(rows, channel)).FirstOrDefault(value => value.Kind == ValueKind.Number);
    }

    /// <summary>A count that falls back shows in the record, and is better than none for ever after.</summary>
    private TelemetryReader? ReadUnlessDamaged(BatchEntry batch)
    {
        try
        {
            return store.ReadBatch(batch.Log, batch.Position)?.ReadRows();
        }
        catch (DamageException)
        {
            return null;
        }
    }

    private static Value LastNumber(TelemetryReader rows, string channel)
    {
        Value number = Value.Missing;
        while (rows.Read())
        {
            for (int i = 0; i < rows.Values.Length; i++)
            {
                number = rows.Channels[i].Name == channel && rows.Values[i].Kind == ValueKind.Number ? rows.Values[i] : number;
            }
        }

        return number;
    }
}
