using EdgeNode.Codec;
using EdgeNode.Core;

namespace EdgeNode.Pipeline.Alarms.Watching;

/// <summary>Raises and clears the alarms for lasting problems: failing sensors, the disk, anchors and GAS.</summary>
internal sealed class NodeMonitor(IReadOnlyList<Condition> conditions, StreamMonitor streams, AlarmRegister alarms, DeviceClock clock) : INodePart
{
    public static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(5);

    /// <summary>Since when each condition has differed from the state of its alarm.</summary>
    private readonly Dictionary<AlarmSubject, long> differsSince = [];

    public async Task RunAsync(CancellationToken cancel)
    {
        foreach (Alarm alarm in alarms.All.Where(alarm => alarm.IsOpen && !streams.Covers(alarm.Subject) && !IsListed(alarm.Subject)))
        {
            alarms.Clear(alarm.Subject, clock.NowNanos, $"Alarm {alarm.Id} has ended because the configuration no longer has '{alarm.Subject.Rule}'. Its cause may remain.");
        }

        while (true)
        {
            await Task.Delay(LookEvery, clock.Time, cancel);
            Look();
        }
    }

    public void Look()
    {
        foreach (Condition condition in conditions)
        {
            Look(condition);
        }

        // A stream from MQTT has no sensor here, and only its failed reads show that the sender's has failed.
        foreach ((string stream, int failed) in streams.FailedReads())
        {
            if (!IsListed(new AlarmSubject(stream, NodeConditions.SensorRule)))
            {
                Look(NodeConditions.Sensor(stream, () => failed, () => $"The sensor of '{stream}' keeps giving values that cannot be read."));
            }
        }
    }

    public void Report(Status status)
    {
    }

    private bool IsListed(AlarmSubject subject) => conditions.Any(condition => condition.Subject == subject);

    private void Look(Condition condition)
    {
        bool isOpen = alarms.FindOpen(condition.Subject) is not null;
        string? cause;
        try
        {
            cause = condition.Cause(isOpen);
        }
        catch (IOException)
        {
            // Nothing is known of it meanwhile, and the disk has a condition of its own.
            return;
        }

        if (isOpen == (cause is not null))
        {
            differsSince.Remove(condition.Subject);
            return;
        }

        differsSince.TryAdd(condition.Subject, clock.Time.GetTimestamp());
        TimeSpan lasted = clock.Time.GetElapsedTime(differsSince[condition.Subject]);
        if (lasted < (isOpen ? condition.ClearsAfter : condition.RaisesAfter))
        {
            return;
        }

        differsSince.Remove(condition.Subject);
        long sinceNanos = clock.NowNanos - ((long)lasted.TotalMilliseconds * UnixNanos.PerMillisecond);
        if (cause is null)
        {
            alarms.Clear(condition.Subject, sinceNanos, condition.Over);
        }
        else
        {
            alarms.Raise(condition.Subject, sinceNanos, cause);
        }
    }
}
