using EdgeNode.Pipeline.Proving;
using EdgeNode.Proofs;

namespace EdgeNode.Storage.Tests;

/// <summary>
/// One device's life on a simulated disk: it records, seals, imports, signs, publishes and anchors until a fault strikes,
/// starts again, and is held to all that it has told anyone. Recovery itself may be struck too.
/// </summary>
internal sealed class Simulation(int seed, bool ignoreSyncs = false)
{
    private const string Outbox = "outbox";
    private const int ImportRows = 30;

    private static readonly string[] Streams = ["fridge", "door", "power"];

    private readonly Random random = new(seed);
    private readonly SimulatedDisk disk = new(new Random(~seed)) { IgnoreSyncs = ignoreSyncs };
    private readonly MadeUpChain chain = new(validatorCount: 1);
    private readonly Dictionary<string, List<long>> acknowledged = Streams.ToDictionary(stream => stream, _ => new List<long>());
    private readonly List<(string Stream, long Number)> unacknowledged = [];
    private readonly List<Head> signed = [];
    private readonly List<Chain.Hash256> published = [];
    private int importsDone;
    private long anchored;
    private long next;

    private StoreOptions Options => new() { Magic = chain.Network.Magic, MaxVolumeBytes = 200 << 10 };

    public void Run(int powerCuts)
    {
        while (powerCuts > 0)
        {
            bool powerIsCut = random.Next(4) > 0;
            Live();
            disk.Restart(powerIsCut);
            unacknowledged.Clear();
            powerCuts -= powerIsCut ? 1 : 0;

            // Checking recovers the store, so it is sometimes left out: the next fault then meets an unfinished recovery.
            if (random.Next(3) == 0 || powerCuts == 0)
            {
                using var store = new Store(disk, Numbered.Key.ScriptHash, Options);
                Check(store, thoroughly: powerCuts == 0);
            }
        }
    }

    private void Live()
    {
        try
        {
            Arm();
            using var store = new Store(disk, Numbered.Key.ScriptHash, Options);
            while (true)
            {
                try
                {
                    Act(store);
                }
                catch (IOException error) when (error is not DamageException)
                {
                    disk.Capacity = random.Next(2) == 0 ? long.MaxValue : disk.Capacity;
                }

                if (disk.StepsToFault < 0)
                {
                    Arm();
                }
            }
        }
        catch (Exception error) when (error is MachineStoppedException or IOException and not DamageException)
        {
            disk.Capacity = long.MaxValue;
        }
    }

    private void Arm()
    {
        (disk.StepsToFault, disk.Fault) = (random.Next(random.Next(2) == 0 ? 20 : 150), random.Next(3) == 0 ? DiskFault.FailedStep : DiskFault.Stop);
        disk.Capacity = random.Next(8) == 0 ? disk.Capacity - disk.FreeBytes + random.Next(30_000) : long.MaxValue;
    }

    private void Act(Store store)
    {
        switch (random.Next(12))
        {
            case < 5:
                Record(store);
                break;
            case 5:
                store.Recording.Break(Streams[random.Next(Streams.Length)]);
                break;
            case 6 or 7:
                store.Recording.Seal();
                break;
            case 8:
                store.ImportRange("file", importsDone * ImportRows, ImportRows, rowsPerBatch: 10);
                importsDone++;
                break;
            case 9 or 10:
                Publish(store);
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

    private void Publish(Store store)
    {
        LogEntry log = store.Reading.OwnLog;
        long cursor = store.State.Read(Outbox) is { } value ? BitConverter.ToInt64(value) : 0;
        Assert.InRange(cursor, 0, published.Count);
        signed.Add(store.Signer().SignHead(log.Id, log.Size)!);
        while (published.Count < log.Size)
        {
            published.Add(store.Reading.ReadBatch(log.Id, published.Count)!.LeafHash);
        }

        store.State.Write(new StateChange(Outbox, BitConverter.GetBytes(log.Size)));
    }

    private void Anchor(Store store)
    {
        if (store.Signer().UnanchoredHeads() is [var head])
        {
            signed.Add(head);
            store.Anchoring.AddReceipts(chain.Anchor([head], Numbered.TimeOf(next)));
            anchored = head.Size;
        }
    }

    private void Check(Store store, bool thoroughly)
    {
        Assert.Empty(store.Reading.Damage);
        LogEntry log = Assert.Single(store.Reading.Logs(null));
        foreach (string stream in Streams)
        {
            List<long> found = store.NumbersOf(stream);
            Assert.True(found.Zip(found.Skip(1)).All(pair => pair.First < pair.Second), $"Readings of {stream} are doubled or out of order.");
            Assert.True(found.ToHashSet().IsSupersetOf(acknowledged[stream]), $"An acknowledged reading of {stream} is lost.");

            // Whatever has been served must stay, too.
            acknowledged[stream] = found;
        }

        List<long> imported = store.NumbersOf("file");
        Assert.Contains(imported.Count, new[] { importsDone * ImportRows, (importsDone + 1) * ImportRows });
        Assert.Equal(Numbered.Range(0, imported.Count), imported);

        // Heads that are all of this one history cannot conflict with each other.
        foreach (Head head in thoroughly ? signed : signed.TakeLast(4))
        {
            Assert.True(head.Log == log.Id && head.Size <= log.Size && store.Reading.FrontierAt(log.Id, head.Size)!.Root == head.Root, $"The head signed at size {head.Size} is not of the log.");
        }

        Assert.InRange(log.AnchoredOn(store.Reading.Magic), anchored, log.Size);
        if (thoroughly)
        {
            Assert.Equal(published, published.Select((_, position) => store.Reading.ReadBatch(log.Id, position)!.LeafHash));
            Audit audit = store.Audited(chain);
            Assert.Empty(audit.Findings);
            Assert.Null(audit.FirstBad);
        }
    }
}
