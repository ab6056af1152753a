using EdgeNode.Chain;
using EdgeNode.Core;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Pipeline.Proving;
using EdgeNode.Proofs;
using EdgeNode.Storage.Database;

namespace EdgeNode.Storage.Tests;

/// <summary>What a simulation has besides its faults.</summary>
internal enum Scenario
{
    Plain,

    /// <summary>Bits of closed volumes flip, and are repaired.</summary>
    Rot,

    /// <summary>The disk is small, and only retention makes room.</summary>
    SmallDisk,

    /// <summary>It begins with the store of 0.1.0, as a killed node left it.</summary>
    Upgrade,
}

/// <summary>
/// One device on a simulated disk: it records, seals, imports, raises alarms, signs, publishes and anchors until a fault strikes,
/// starts again, and is held to all that it has told anyone. Recovery itself may be struck too.
/// </summary>
internal sealed class Simulation(int seed, bool ignoreSyncs = false)
{
    private const string Outbox = "outbox";
    private const string Alarms = "alarms";
    private const int ImportRows = 30;
    private const long SmallDiskBytes = 1_200_000;

    private static readonly string[] Streams = ["cellar", "hall", "power"];

    private readonly Random random = new(seed);
    private readonly SimulatedDisk disk = new(new Random(~seed)) { IgnoreSyncs = ignoreSyncs };
    private readonly MadeUpChain chain = new(validatorCount: 1);
    private readonly Dictionary<string, List<long>> acknowledged = Streams.ToDictionary(stream => stream, _ => new List<long>());
    private readonly List<(string Stream, long Number)> unacknowledged = [];
    private readonly List<Head> signed = [];
    private readonly List<Hash256> published = [];
    private readonly Scenario scenario = (Scenario)(seed % 4);
    private KeyPair key = Numbered.Key;
    private bool mustRepair;
    private int alarmsRaised;
    private long sealedBefore;
    private long removableBefore;
    private int importsDone;
    private long anchored;
    private long next;

    /// <summary>How many volumes were repaired.</summary>
    public int Repairs { get; private set; }

    /// <summary>How many volumes retention removed. Its size limit is beyond the disk, so only a full disk makes it remove any.</summary>
    public int RemovedVolumes { get; private set; }

    private long UsualCapacity => scenario == Scenario.SmallDisk ? SmallDiskBytes : long.MaxValue;

    private StoreOptions Options => new()
    {
        Magic = chain.Network.Magic,
        MaxVolumeBytes = 200 << 10,
        Statements = Numbered.Statements(DeviceClock.System),
        KeepBytes = scenario == Scenario.SmallDisk ? 2 * SmallDiskBytes : null,
        ReserveBytes = scenario == Scenario.SmallDisk ? SmallDiskBytes : 0,
    };

    public void Run(int powerCuts)
    {
        if (scenario == Scenario.Upgrade)
        {
            key = ReleasedStore.CopyTo(disk);
        }
        else if (scenario == Scenario.SmallDisk)
        {
            using var store = new Store(disk, key.ScriptHash, Options with { ReserveBytes = 0 });
            store.ImportRange("old", 0, 45_000);
        }

        while (powerCuts > 0)
        {
            bool powerIsCut = random.Next(4) > 0;
            RunUntilStopped();
            disk.Restart(powerIsCut);
            unacknowledged.Clear();
            powerCuts -= powerIsCut ? 1 : 0;

            // Checking recovers the store, so it is sometimes left out: the next fault then meets an unfinished recovery.
            if (random.Next(3) == 0 || powerCuts == 0)
            {
                using var store = new Store(disk, key.ScriptHash, Options);
                Check(store, thoroughly: powerCuts == 0);
            }
        }
    }

    private static int AlarmsIn(Store store) => store.State.Read(Alarms) is { } value ? BitConverter.ToInt32(value) : 0;

    private void RunUntilStopped()
    {
        try
        {
            ScheduleFault();
            using var store = new Store(disk, key.ScriptHash, Options);
            while (true)
            {
                try
                {
                    Act(store);
                }
                catch (IOException error) when (error is not DamageException)
                {
                    disk.Capacity = random.Next(2) == 0 ? UsualCapacity : disk.Capacity;
                }

                if (disk.StepsToFault < 0)
                {
                    ScheduleFault();
                }
            }
        }
        catch (Exception error) when (error is MachineStoppedException or IOException and not DamageException)
        {
            disk.Capacity = long.MaxValue;
        }
    }

    private void ScheduleFault()
    {
        disk.StepsToFault = random.Next(random.Next(2) == 0 ? 20 : 150);
        disk.Fault = random.Next(3) == 0 ? DiskFault.FailedStep : DiskFault.Stop;
        disk.Capacity = random.Next(8) == 0 ? disk.Capacity - disk.FreeBytes + random.Next(30_000) : UsualCapacity;
    }

    private void Act(Store store)
    {
        Repair(store);
        switch (random.Next(14))
        {
            case < 5:
                Record(store);
                break;
            case 5:
                store.Recording.Break(Streams[random.Next(Streams.Length)]);
                break;
            case 6 or 7:
                sealedBefore = next;
                store.Recording.Seal();
                break;
            case 8 when scenario != Scenario.SmallDisk:
                store.ImportRange("file", importsDone * ImportRows, ImportRows, rowsPerBatch: 10);
                importsDone++;
                break;
            case 9 or 10:
                Publish(store);
                break;
            case 11:
                RaiseAlarm(store);
                break;
            case 12 when scenario == Scenario.Rot && VolumeFiles.NumbersIn(disk).Count > 1:
                Rot(store);
                break;
            default:
                Anchor(store);
                break;
        }
    }

    private void Record(Store store)
    {
        for (int count = random.Next(1, 60); count > 0; count--)
        {
            (string stream, long number) = (Streams[random.Next(Streams.Length)], next++);
            Assert.Null(store.Recording.Append([Numbered.Reading(stream, number)]));
            unacknowledged.Add((stream, number));
        }

        if (random.Next(4) > 0)
        {
            store.Recording.Sync();
            unacknowledged.ForEach(reading => acknowledged[reading.Stream].Add(reading.Number));
            unacknowledged.Clear();
        }
    }

    private HeadSigner SignerOf(Store store) => new(key, store.Reading, store.Anchoring);

    /// <summary>An alarm's event and its state are one commit.</summary>
    private void RaiseAlarm(Store store)
    {
        int count = AlarmsIn(store) + 1;
        store.Statements.AddEvent(Statement.Event("", Numbered.TimeOf(next), EventTypes.AlarmRaised, $"{count}"), new StateChange(Alarms, BitConverter.GetBytes(count)));
        alarmsRaised = count;
    }

    private void Rot(Store store)
    {
        if (store.Upkeep.Volumes is [.. var closed, _] && closed.Count > 0)
        {
            int number = closed[random.Next(closed.Count)];
            int repairs = Enumerable.Range(0, 1000).TakeWhile(count => disk.List().Contains(VolumeFiles.DataName(number, count))).Last();
            string name = VolumeFiles.DataName(number, repairs);
            disk.Rot(name, random.Next(disk.Bytes(name).Length));
            mustRepair = true;
        }
    }

    private void Repair(Store store)
    {
        if (mustRepair)
        {
            List<RepairedVolume> repaired = store.Upkeep.Repair(CancellationToken.None);
            Assert.All(repaired, volume => Assert.Equal(0, volume.LostBatches));
            Repairs += repaired.Count;
            mustRepair = false;
        }
    }

    private void Publish(Store store)
    {
        LogEntry log = store.Reading.OwnLog;
        long cursor = store.State.Read(Outbox) is { } value ? BitConverter.ToInt64(value) : 0;
        Assert.InRange(cursor, 0, published.Count);
        signed.Add(SignerOf(store).SignHead(log.Id, log.Size)!);
        while (published.Count < log.Size)
        {
            published.Add(published.Count < log.FirstHeld ? default : store.Reading.ReadBatch(log.Id, published.Count)!.LeafHash);
        }

        store.State.Write(new StateChange(Outbox, BitConverter.GetBytes(log.Size)));
    }

    private void Anchor(Store store)
    {
        if (SignerOf(store).UnanchoredHeads() is [var head])
        {
            signed.Add(head);
            removableBefore = sealedBefore;
            store.Anchoring.AddReceipts(chain.Anchor([head], Numbered.TimeOf(next)));
            anchored = head.Size;
        }
    }

    private void Check(Store store, bool thoroughly)
    {
        Repair(store);
        Assert.Empty(store.Reading.Damage);
        Assert.InRange(AlarmsIn(store), alarmsRaised, int.MaxValue);
        LogEntry log = Assert.Single(store.Reading.Logs(null));
        RemovedVolumes = store.Upkeep.Volumes[0] - 1;
        foreach (string stream in Streams)
        {
            List<long> found = store.NumbersOf(stream);
            Assert.True(found.Zip(found.Skip(1)).All(pair => pair.First < pair.Second), $"Readings of {stream} are doubled or out of order.");

            // Retention may remove the oldest, once they are anchored.
            long keptFrom = scenario == Scenario.SmallDisk ? Math.Min(removableBefore, found.FirstOrDefault(long.MaxValue)) : 0;
            Assert.True(found.ToHashSet().IsSupersetOf(acknowledged[stream].Where(number => number >= keptFrom)), $"An acknowledged reading of {stream} is lost.");

            // Whatever has been served must stay, too.
            acknowledged[stream] = found;
        }

        List<long> imported = store.NumbersOf("file");
        Assert.Contains(imported.Count, new[] { importsDone * ImportRows, (importsDone + 1) * ImportRows });
        Assert.Equal(Numbered.Range(0, imported.Count), imported);

        // Heads that are all of this one history cannot conflict with each other.
        foreach (Head head in (thoroughly ? signed : signed.TakeLast(4)).Where(head => head.Size >= log.FirstHeld))
        {
            Assert.True(head.Log == log.Id && head.Size <= log.Size && store.Reading.FrontierAt(log.Id, head.Size)!.Root == head.Root, $"The head signed at size {head.Size} is not of the log.");
        }

        Assert.InRange(log.AnchoredOn(store.Reading.Magic), anchored, log.Size);
        if (thoroughly)
        {
            List<Batch> held = [.. Numbered.Range(log.FirstHeld, log.Size - log.FirstHeld).Select(position => store.Reading.ReadBatch(log.Id, position)!)];
            Assert.Equal(published.Skip((int)log.FirstHeld), held.Select(batch => batch.LeafHash).Take(published.Count - (int)log.FirstHeld));
            CheckStatements(store, held);
            Audit audit = store.Audited(chain);
            Assert.Empty(audit.Findings);
            Assert.Null(audit.FirstBad);
        }

        if (scenario == Scenario.Upgrade)
        {
            ReleasedStore.AssertWhole(store);
        }
    }

    /// <summary>Each alarm has its one event, and the trees still agree with the batches: a proof verifies, and is complete.</summary>
    private void CheckStatements(Store store, List<Batch> held)
    {
        List<string> events = [.. held.Where(batch => batch.IsStatement).Select(Statement.Parse).Where(said => said["type"] == EventTypes.AlarmRaised).Select(said => said["text"]!)];
        int expected = scenario == Scenario.SmallDisk ? events.Count : AlarmsIn(store);
        Assert.Equal(Enumerable.Range(AlarmsIn(store) - expected + 1, expected).Select(count => $"{count}"), events);

        store.SealRange(Streams[0], next, 1);
        store.Anchoring.AddReceipts(chain.Anchor(SignerOf(store).UnanchoredHeads(), Numbered.TimeOf(next)));
        List<long> numbers = store.NumbersOf(Streams[0]);
        if (scenario != Scenario.SmallDisk)
        {
            Proof proof = store.Prove(chain, new ProofRequest(key.ScriptHash, Streams[0]));
            Assert.Equal(numbers, proof.Numbers());
            Assert.True(proof.CompletenessOf(Streams[0], Numbered.TimeOf(0), Numbered.TimeOf(next)).IsComplete);
        }
    }
}
