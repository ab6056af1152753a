using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Formats;

namespace EdgeNode.Sensors;

/// <summary>What came of one read.</summary>
/// <param name="Readings">At least one. What could not be read is in them as failed.</param>
/// <param name="Fault">Why the first failed value did.</param>
/// <param name="Remark">Something that the operator should know, though the values hold.</param>
internal sealed record Outcome(IReadOnlyList<Reading> Readings, Fault? Fault, Fault? Remark = null);

/// <summary>Reads a source, one read at a time. Whatever the sensor does, readings come back within the source's time-out.</summary>
internal sealed class SensorReader(SensorSource source, SensorContext context) : IAsyncDisposable
{
    private const int MaxCauseChars = 300;

    private static readonly TimeSpan LongestClose = TimeSpan.FromSeconds(1);

    private readonly SensorThread thread = new(source.Driver.Create(context with { Timeout = source.Timeout }));

    /// <summary>The streams and channels that a failed read is recorded in: those of the last read that gave any.</summary>
    private IReadOnlyList<Reading> shape =
        [new Reading(source.Stream, 0, default, source.Adjust([.. source.Driver.Channels.DefaultIfEmpty(new Channel("value")).Select(channel => new Field(channel, Value.Failed))], out _))];

    public async Task<Outcome> ReadAsync(CancellationToken cancel)
    {
        using var abandon = new CancellationTokenSource();
        var sample = new Sample(abandon.Token);
        if (thread.TryStartRead(sample) is not { } read)
        {
            return Failed(TimedOut());
        }

        try
        {
            return await read.WaitAsync(source.Timeout, context.Clock.Time, cancel) is { } error ? Failed(Explain(error)) : Finish(sample);
        }
        catch (TimeoutException)
        {
            return Failed(TimedOut());
        }
        finally
        {
            if (!read.IsCompleted)
            {
                abandon.Cancel();
            }
        }
    }

    public async ValueTask DisposeAsync() => await Task.WhenAny(thread.StopAsync(), Task.Delay(LongestClose));

    private static Fault Explain(Exception error) => (error as SensorException)?.Fault
        ?? new Fault($"It cannot be read: {Names.Printable(error.Message, MaxCauseChars).TrimEnd('.')}.");

    private Fault TimedOut() => new($"It has not answered within {Durations.Format(source.Timeout)}.", "Check it, or raise 'timeout'.");

    private Outcome Finish(Sample sample)
    {
        Fault? fault = sample.Faults.FirstOrDefault(failed => !source.Ignore.Contains(failed.Channel)).Fault;
        List<Reading> readings = [];
        foreach (Reading reading in sample.Readings ?? [Now(source.Stream, sample.Fields)])
        {
            readings.Add(reading with { Fields = source.Adjust(reading.Fields, out Fault? adjustmentFault) });
            fault ??= adjustmentFault;
        }

        shape = readings;
        return new Outcome(readings, fault, sample.Remark);
    }

    private Outcome Failed(Fault fault) => new(
        [.. shape.DistinctBy(reading => reading.Stream).Select(reading => Now(reading.Stream, [.. reading.Fields.Select(field => field with { Value = Value.Failed })]))],
        fault);

    /// <summary>The clock's state is asked first: if it is synced in between, a right time is called unsynced, never the reverse.</summary>
    private Reading Now(string stream, IReadOnlyList<Field> fields)
    {
        TimeOrigin origin = context.Clock.Origin;
        return new Reading(stream, context.Clock.NowNanos, origin, fields);
    }
}
