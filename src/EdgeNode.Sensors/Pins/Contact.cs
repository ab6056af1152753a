using System.Collections.Concurrent;
using EdgeNode.Codec;
using EdgeNode.Core;

namespace EdgeNode.Sensors.Pins;

/// <summary>A switch, such as on a door. Each change is a reading of its own, between those that are due.</summary>
internal sealed class Contact(GpioLine line, SensorContext context) : ISensor
{
    /// <summary>Changes that wait while the disk is stalled. Beyond this they are dropped, and a failed read marks the loss.</summary>
    public const int MaxWaitingChanges = 64;

    private static readonly Channel Closed = new("closed");

    private readonly ConcurrentQueue<bool> changes = new();
    private volatile bool isClosed;
    private volatile bool hasOverflowed;

    public static SensorType Type { get; } = new("contact", Configure);

    public void Open() => line.Open(closed => isClosed = closed, Change);

    public void Read(Sample sample)
    {
        line.Check();
        if (hasOverflowed)
        {
            hasOverflowed = false;
            changes.Clear();
            sample.Fail(Closed, new Fault("It changed faster than it could be recorded.", "Raise 'debounce', or count it with type \"pulse\"."));
            context.ReadSoon();
            return;
        }

        sample.Add(Closed, Value.FromBoolean(changes.TryDequeue(out bool closed) ? closed : isClosed));
        if (!changes.IsEmpty)
        {
            context.ReadSoon();
        }
    }

    public void Close()
    {
        line.Dispose();
        changes.Clear();
    }

    private static Driver Configure(SettingsTable table)
    {
        var settings = LineSettings.Read(table, TimeSpan.FromMilliseconds(50));
        return new Driver(settings.Place, [Closed], context => new Contact(new GpioLine(settings, context), context)) { IsExclusive = true };
    }

    private void Change(bool closed)
    {
        if (changes.Count < MaxWaitingChanges)
        {
            changes.Enqueue(closed);
        }
        else
        {
            hasOverflowed = true;
        }

        isClosed = closed;
        context.ReadSoon();
    }
}
