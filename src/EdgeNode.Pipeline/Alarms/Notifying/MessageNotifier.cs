using EdgeNode.Core;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Pipeline.Alarms.Notifying;

/// <summary>
/// Sends one receiver each change of each alarm, in that alarm's order and at least once, and repeats what nobody has
/// acknowledged. What it has delivered is in the store, so an outage or a restart loses nothing.
/// </summary>
internal sealed class MessageNotifier : INotifier
{
    private static readonly TimeSpan FirstRetry = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan LongestRetry = TimeSpan.FromSeconds(30);

    private readonly NotifySettings settings;
    private readonly Func<AlarmFacts, CancellationToken, Task> send;
    private readonly AlarmRegister alarms;
    private readonly TimeProvider time;
    private readonly string key;
    private readonly NotifierHealth health;
    private readonly Wakeup wake = new();

    /// <summary>When each alarm was last sent, or first seen by this run.</summary>
    private readonly Dictionary<string, long> sentAt = [];

    public MessageNotifier(NotifySettings settings, Func<AlarmFacts, CancellationToken, Task> send, AlarmRegister alarms, TimeProvider time, ILogger log)
    {
        this.settings = settings;
        this.send = send;
        this.alarms = alarms;
        this.time = time;
        key = settings.Key;
        health = new NotifierHealth(settings.Name, log);
        alarms.Changed += _ => wake.Set();
    }

    public string Name => settings.Name;

    /// <summary>A message for people. It begins with a fixed word, so that no program takes it for an option.</summary>
    public static string Headline(AlarmFacts alarm) => alarm.State switch
    {
        Alarm.Raised => $"ALARM {alarm.Id}: {alarm.Text}",
        Alarm.Acknowledged => $"{alarm.Text} ({alarm.Cause})",
        Alarm.Cleared => $"Over: {alarm.Text}",
        _ => alarm.Text,
    };

    public Task TestAsync(AlarmFacts sample, CancellationToken cancel) => send(sample, cancel);

    public async Task RunAsync(CancellationToken cancel)
    {
        TimeSpan retry = FirstRetry;
        int failures = 0;
        while (true)
        {
            List<Alarm> due = FindDue(out TimeSpan untilRepeat);
            if (due.Count == 0)
            {
                health.Note(failure: null);
                await wake.WaitAsync(untilRepeat, time, cancel);
            }
            else if (await health.TryAsync(() => DeliverAsync(due[failures % due.Count], cancel)))
            {
                (retry, failures) = (FirstRetry, 0);
            }
            else
            {
                // Another alarm is tried next, so that a message which the receiver refuses holds up no other.
                failures++;
                await wake.WaitAsync(retry, time, cancel);
                retry = retry * 1.5 < LongestRetry ? retry * 1.5 : LongestRetry;
            }
        }
    }

    public void Report(Status status) => health.Report(status);

    /// <summary>A receiver that is new is owed the open alarms, and not those that are over.</summary>
    private int Delivered(Alarm alarm) => alarm.Delivered.GetValueOrDefault(key, alarm.IsOpen ? 0 : alarm.Changes.Length);

    /// <summary>What is owed, and then what is to be repeated.</summary>
    private List<Alarm> FindDue(out TimeSpan untilRepeat)
    {
        IReadOnlyList<Alarm> all = alarms.All;
        List<Alarm> due = [.. all.Where(alarm => Delivered(alarm) < alarm.Changes.Length)];
        untilRepeat = settings.Every;
        foreach (Alarm alarm in all.Where(alarm => alarm.State == Alarm.Raised && Delivered(alarm) > 0))
        {
            sentAt.TryAdd(alarm.Id, time.GetTimestamp());
            TimeSpan left = settings.Every - time.GetElapsedTime(sentAt[alarm.Id]);
            untilRepeat = left < untilRepeat ? left : untilRepeat;
            if (left <= TimeSpan.Zero)
            {
                due.Add(alarm);
            }
        }

        untilRepeat += TimeSpan.FromMilliseconds(1);
        return due;
    }

    private async Task DeliverAsync(Alarm alarm, CancellationToken cancel)
    {
        int count = Math.Min(Delivered(alarm) + 1, alarm.Changes.Length);
        await send(alarm.Describe(alarms.Device, count), cancel);
        sentAt.Remove(alarm.Id);
        if (count > Delivered(alarm))
        {
            alarms.MarkDelivered(alarm.Id, key, count);
        }
    }
}
