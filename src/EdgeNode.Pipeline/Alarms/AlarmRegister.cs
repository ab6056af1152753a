using System.Security.Cryptography;
using EdgeNode.Core;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Pipeline.Alarms;

/// <summary>
/// The open alarms and the latest cleared ones. Raising and clearing never wait for the disk. A change is shown once its write
/// has been tried: as a rule it is durable first, and on a full disk people are still told.
/// </summary>
internal sealed class AlarmRegister : INodePart
{
    public const int MaxCleared = 200;

    /// <summary>Reached only when the disk fails for long. The oldest writes are then given up.</summary>
    private const int MaxUnwritten = 10_000;

    private static readonly TimeSpan RetryEvery = TimeSpan.FromSeconds(5);

    private readonly AlarmTrail trail;
    private readonly IReadOnlyList<string> receivers;
    private readonly DeviceClock clock;
    private readonly ILogger log;
    private readonly Wakeup wake = new();

    /// <summary>Guards the three collections below. It is never held during I/O.</summary>
    private readonly Lock gate = new();
    private readonly List<Alarm> alarms = [];
    private readonly Dictionary<AlarmSubject, Alarm> open = [];
    private readonly List<PendingWrite> untried = [];

    private readonly Lock writing = new();
    private readonly Queue<PendingWrite> unwritten = [];
    private volatile Alarm[] shown = [];
    private volatile string? writeFailure;

    /// <param name="trail">Where changes are written.</param>
    /// <param name="device">The device's address.</param>
    /// <param name="receivers">The keys of those who are owed each change.</param>
    /// <param name="clock">Dates the changes.</param>
    /// <param name="log">Gets a line for each.</param>
    public AlarmRegister(AlarmTrail trail, string device, IReadOnlyList<string> receivers, DeviceClock clock, ILogger log)
    {
        this.trail = trail;
        this.receivers = receivers;
        this.clock = clock;
        this.log = log;
        Device = device;
        try
        {
            alarms.AddRange(trail.ReadAlarms());
        }
        catch (IOException error)
        {
            log.LogError("Earlier alarms cannot be read. What is still wrong is raised anew. {Cause}", DiskErrors.Explain(error));
        }

        alarms.Sort((one, other) => one.Changes[0].TimeNanos.CompareTo(other.Changes[0].TimeNanos));
        alarms.FindAll(alarm => alarm.IsOpen).ForEach(alarm => open[alarm.Subject] = alarm);
        shown = [.. alarms];
    }

    /// <summary>Raised for each change of state, once <see cref="All"/> has it. It must not block.</summary>
    public event Action<AlarmFacts>? Changed;

    public string Device { get; }

    public long NowNanos => clock.NowNanos;

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<Alarm> All => shown;

    /// <summary>The open alarms and then the cleared ones, each newest first.</summary>
    public AlarmList List()
    {
        Alarm[] newestFirst = [.. All.Reverse()];
        return new([.. newestFirst.Where(alarm => alarm.IsOpen).Concat(newestFirst.Where(alarm => !alarm.IsOpen)).Select(alarm => alarm.Describe(Device))]);
    }

    public Alarm? FindOpen(AlarmSubject subject)
    {
        lock (gate)
        {
            return open.GetValueOrDefault(subject);
        }
    }

    /// <summary>Raises an alarm, unless one is open on the subject.</summary>
    public void Raise(AlarmSubject subject, long fromNanos, string text, string? value = null)
    {
        lock (gate)
        {
            if (!open.ContainsKey(subject))
            {
                AlarmChange raising = new(Alarm.Raised, clock.NowNanos, text, value);
                string id = RandomNumberGenerator.GetHexString(8, lowercase: true);
                Put(new Alarm(id, subject, fromNanos, [raising], receivers.ToDictionary(key => key, _ => 0)), isChange: true);
            }
        }
    }

    /// <summary>Clears the subject's alarm, if one is open.</summary>
    public void Clear(AlarmSubject subject, long toNanos, string text, string? value = null)
    {
        lock (gate)
        {
            if (open.GetValueOrDefault(subject) is { } alarm)
            {
                Put(alarm with { ToNanos = toNanos, Changes = [.. alarm.Changes, new(Alarm.Cleared, clock.NowNanos, text, value)] }, isChange: true);
            }
        }
    }

    /// <exception cref="UserException">There is no such alarm, or it is past acknowledging.</exception>
    /// <exception cref="IOException">The acknowledgement is not durable yet.</exception>
    public AlarmFacts Acknowledge(string id, string? note)
    {
        note = note is null ? null : AlarmTrail.CheckNote(note);
        Alarm alarm;
        lock (gate)
        {
            alarm = alarms.Find(known => known.Id == id) ?? throw new NotAvailableException($"There is no alarm '{id}'. 'edgenode alarms' lists them.");
            if (alarm.State != Alarm.Raised)
            {
                throw new NotAvailableException($"Alarm {id} is {alarm.State} already. To say what was done, add a note.");
            }

            string text = $"Alarm {id} was acknowledged{(note is null ? "." : $": {note}")}";
            alarm = alarm with { Note = note, Changes = [.. alarm.Changes, new(Alarm.Acknowledged, clock.NowNanos, text, alarm.Changes[0].Value)] };
            Put(alarm, isChange: true);
        }

        return Flush() is { } failure ? throw new IOException($"The acknowledgement is not stored yet. {failure}") : alarm.Describe(Device);
    }

    /// <summary>Notes that a receiver has taken an alarm's first <paramref name="count"/> changes.</summary>
    public void MarkDelivered(string id, string receiver, int count)
    {
        lock (gate)
        {
            if (alarms.Find(known => known.Id == id) is { } alarm)
            {
                Put(alarm with { Delivered = new(alarm.Delivered) { [receiver] = count } }, isChange: false);
            }
        }

        Flush();
    }

    /// <summary>Writes what has changed, and shows it. Returns why the disk did not take it, or null.</summary>
    public string? Flush()
    {
        lock (writing)
        {
            PendingWrite[] taken;
            Alarm[] present;
            lock (gate)
            {
                ForgetOldest();
                (taken, present) = ([.. untried], [.. alarms]);
                untried.Clear();
            }

            Array.ForEach(taken, unwritten.Enqueue);
            writeFailure = WriteAll();
            shown = present;
            foreach (Alarm alarm in taken.Select(write => write.Changed).OfType<Alarm>())
            {
                log.Log(alarm.State == Alarm.Raised ? LogLevel.Warning : LogLevel.Information, "Alarm {Id} {State}. {Text}", alarm.Id, alarm.State, alarm.Changes[^1].Text);
                Changed?.Invoke(alarm.Describe(Device));
            }

            return writeFailure;
        }
    }

    public async Task RunAsync(CancellationToken cancel)
    {
        while (!cancel.IsCancellationRequested)
        {
            await wake.WaitAsync(writeFailure is null ? Timeout.InfiniteTimeSpan : RetryEvery, clock.Time, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            Flush();
        }
    }

    public void Report(Status status)
    {
        List<Alarm> active = [.. All.Where(alarm => alarm.IsOpen)];
        status.Facts.Alarms = active.ConvertAll(alarm => alarm.Describe(Device));
        status.Problems.InsertRange(0, active.Select(alarm => new Problem(
            $"Alarm {alarm.Id}: {alarm.Changes[0].Text}",
            alarm.State == Alarm.Raised ? $"See to it, then run 'edgenode ack {alarm.Id} --note TEXT'." : "It is acknowledged, and clears when the cause is gone.")));
        foreach (string state in (string[])[Alarm.Raised, Alarm.Acknowledged])
        {
            status.Metrics.Add(new Metric("alarms", "Alarms that have not cleared.", active.Count(alarm => alarm.State == state), ("state", state)));
        }

        if (writeFailure is { } failure)
        {
            status.Problems.Add(new Problem($"Alarms cannot be stored. {failure}", "People are still told. Keep the node running until the disk is mended."));
        }
    }

    private void Put(Alarm alarm, bool isChange)
    {
        int index = alarms.FindIndex(known => known.Id == alarm.Id);
        if (index < 0)
        {
            alarms.Add(alarm);
        }
        else
        {
            alarms[index] = alarm;
        }

        if (alarm.IsOpen)
        {
            open[alarm.Subject] = alarm;
        }
        else if (isChange)
        {
            open.Remove(alarm.Subject);
        }

        untried.Add(isChange ? new(() => trail.AddChange(alarm), alarm) : new(() => trail.Save(alarm)));
        wake.Set();
    }

    /// <summary>Those that every receiver has been told of go first.</summary>
    private void ForgetOldest()
    {
        while (alarms.Count - open.Count > MaxCleared)
        {
            Alarm oldest = alarms.Find(alarm => !alarm.IsOpen && receivers.All(key => alarm.Delivered.GetValueOrDefault(key, int.MaxValue) >= alarm.Changes.Length))
                ?? alarms.Find(alarm => !alarm.IsOpen)!;
            alarms.Remove(oldest);
            untried.Add(new(() => trail.Forget(oldest)));
        }
    }

    private string? WriteAll()
    {
        try
        {
            while (unwritten.TryPeek(out PendingWrite? next))
            {
                next.Write();
                unwritten.Dequeue();
            }

            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            while (unwritten.Count > MaxUnwritten)
            {
                unwritten.Dequeue();
            }

            return DiskErrors.Explain(error);
        }
    }

    /// <summary>A write, and the alarm if its state changed.</summary>
    private sealed record PendingWrite(Action Write, Alarm? Changed = null);
}
