using EdgeNode.Core;
using EdgeNode.Storage.Disk;
using static EdgeNode.Inspector.Tests.SimulatedDevice;

namespace EdgeNode.Inspector.Tests;

/// <summary>
/// Some hours of an honest device, in steps of ten minutes: late, repeated and wildly dated readings, failed reads, notes,
/// missed anchors, restarts with other limits, and in every second history a restore.
/// </summary>
internal sealed class RandomHistory : IDisposable
{
    public const int Steps = 24;
    public const long StepNanos = 10 * Inspector.Minute;

    private const int MaxStepsAhead = 4;
    private const long YearNanos = 365 * Inspector.Day;

    private readonly Random random;
    private readonly bool hasFaults;
    private string toml;

    /// <param name="random">Decides all that happens.</param>
    /// <param name="hasFaults">False keeps each reading within the limits and on time for its anchor, and leaves out the restore.</param>
    public RandomHistory(Random random, bool hasFaults)
    {
        (this.random, this.hasFaults) = (random, hasFaults);
        toml = Configuration();
        Device = new SimulatedDevice(toml) { NowNanos = Inspector.Monday };
        int restoreStep = hasFaults && random.Next(2) == 0 ? random.Next(4, Steps / 2) : -1;
        IDisk? backup = null;
        for (int step = 0; step < Steps; step++)
        {
            backup = step == restoreStep - 2 ? Device.Copy(isBackup: true) : backup;
            if (step == restoreStep)
            {
                Device.Anchor();
                Logs.Add(LogRecord.Of(Device));
                Device.Restore(backup!, toml);
            }

            // No later log can know of a reading that an earlier one dated past the restore. The promise leaves that out.
            Step(mayDateAhead: step >= restoreStep || step < restoreStep - MaxStepsAhead);
        }

        Device.Anchor();
        Logs.Add(LogRecord.Of(Device));
    }

    public SimulatedDevice Device { get; }

    /// <summary>Oldest first, each as far as it ever went.</summary>
    public List<LogRecord> Logs { get; } = [];

    public void Dispose() => Device.Dispose();

    private bool OneIn(int count) => random.Next(count) == 0;

    private string Configuration() =>
        $"[[stream]]\nname = 'fridge'\nlimits = ['temperature between 2 and {random.GetItems([8, 8, 20], 1)[0]}']\nmax_gap = '15m'\nmax_lag = '{(hasFaults && OneIn(2) ? "25m" : "1h")}'";

    private void Record(long timeNanos, int oddsOfFault) =>
        Device.Record(Fridge, timeNanos, new Field(Temperature, hasFaults && OneIn(oddsOfFault) ? (OneIn(4) ? Value.Failed : Value.Number(145, 1)) : Value.Number(random.Next(30, 70), 1)));

    private void Step(bool mayDateAhead)
    {
        long start = Device.NowNanos;
        for (int minute = 0; minute < 10; minute += 2)
        {
            Device.NowNanos = start + (minute * Inspector.Minute);
            Record(Device.NowNanos, oddsOfFault: 50);
            if (OneIn(8))
            {
                AddIrregularity(mayDateAhead);
            }
        }

        Device.NowNanos = start + StepNanos;
        if (hasFaults && OneIn(5))
        {
            Device.Store.Recording.Seal();
        }
        else
        {
            Device.Anchor();
        }
    }

    private void AddIrregularity(bool mayDateAhead)
    {
        long now = Device.NowNanos;
        switch (random.Next(8))
        {
            case 0 or 1:
                // An even number of minutes repeats a time. It gets a batch of its own, as a sender's backlog would.
                Device.Store.Recording.Seal();
                Record(now - (random.Next(hasFaults ? 90 : 40) * Inspector.Minute), oddsOfFault: 2);
                Device.Store.Recording.Seal();
                break;
            case 2:
                Record(now + (random.GetItems([-56, 73], 1)[0] * YearNanos), oddsOfFault: 2);
                break;
            case 3 when hasFaults && mayDateAhead:
                Record(now + (random.Next(2, MaxStepsAhead + 1) * StepNanos), oddsOfFault: 4);
                break;
            case 4:
                toml = Configuration();
                Device.Restart(toml);
                break;
            case 5:
                Device.Store.Statements.AddEvent(Statement.Event(OneIn(2) ? Fridge : Checkpoint.DeviceTree, now, EventTypes.Note, "The door was open."));
                break;
            default:
                Device.Record("other", now, new Field(Temperature, Value.Number(20)));
                break;
        }
    }
}
