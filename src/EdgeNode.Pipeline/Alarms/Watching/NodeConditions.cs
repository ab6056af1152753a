using EdgeNode.Core;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Pipeline.Recording;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Alarms.Watching;

/// <summary>The node's own problems that people are told of.</summary>
internal static class NodeConditions
{
    public const string SensorRule = "sensor";

    private const int FailedReadsForAlarm = 3;

    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);

    /// <summary>A sensor whose reads fail three times in a row. Once that has raised the alarm, any failed read keeps it open.</summary>
    public static Condition Sensor(string stream, Func<int> failedInARow, Func<string> cause) => new(
        new AlarmSubject(stream, SensorRule),
        isOpen => failedInARow() >= (isOpen ? 1 : FailedReadsForAlarm) ? cause() : null,
        $"The sensor of '{stream}' reads again.",
        RaisesAfter: TimeSpan.Zero,
        ClearsAfter: 2 * NodeMonitor.LookEvery);

    /// <summary>A sensor that has not been read since the start keeps its alarm open.</summary>
    public static IEnumerable<Condition> Sensors(IEnumerable<SensorPart> sensors) => sensors.GroupBy(sensor => sensor.Stream).Select(stream => Sensor(
        stream.Key,
        () => stream.Max(sensor => sensor.FailedInARow ?? 1),
        () => stream.Select(sensor => sensor.Failure).OfType<string>().FirstOrDefault() ?? $"The sensor of '{stream.Key}' keeps failing."));

    public static Condition Disk(Recorder recorder, ReadingView store) => new(
        new AlarmSubject("", "disk"),
        _ => recorder.Pause is { } pause ? $"Recording is paused. {pause}"
            : store.FreeBytes is < StoreReport.LowSpaceBytes and long free ? $"Only {Words.Size(free)} of the logger's disk is free, and recording pauses when it is full."
            : null,
        "The logger's disk has room and can be written again.",
        RaisesAfter: Minute / 2,
        ClearsAfter: Minute);

    /// <summary>Readings wait, and no anchor comes for three intervals or an hour, whichever is longer.</summary>
    public static Condition Anchor(ReadingView store, TimeSpan every)
    {
        TimeSpan limit = TimeSpan.FromTicks(Math.Max(3 * every.Ticks, TimeSpan.TicksPerHour));
        long? anchoredBefore = null;
        string? Cause(bool isOpen)
        {
            LogEntry log = store.OwnLog;
            long anchored = log.AnchoredOn(store.Magic);
            bool isStuck = anchored == (anchoredBefore ?? anchored) && anchored < log.Size;
            anchoredBefore = anchored;
            return isStuck ? $"Readings have not been anchored for {Durations.Format(limit)}. They are kept, and cannot be proved yet. 'edgenode status' says why." : null;
        }

        return new Condition(new AlarmSubject("", "anchor"), Cause, "Readings are being anchored again.", limit, TimeSpan.Zero);
    }

    /// <summary>While the balance is not known, the alarm stays as it is.</summary>
    public static Condition Gas(FeeAccount fees)
    {
        string? Cause(bool isOpen)
        {
            var status = new Status();
            fees.Report(status);
            return status.Problems is [var low, ..] ? $"{low.What} {low.Remedy}" : isOpen && status.Facts.Fees?.LeftGas is null ? "The balance is not known." : null;
        }

        return new Condition(new AlarmSubject("", "gas"), Cause, "The device has enough GAS again.", Minute, Minute);
    }
}
