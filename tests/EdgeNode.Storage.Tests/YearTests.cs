using System.Globalization;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Pipeline.Proving;
using EdgeNode.Proofs;
using Microsoft.Extensions.Time.Testing;

namespace EdgeNode.Storage.Tests;

/// <summary>A house left alone. By default it is a small one for 24 days; docs/reliability.md says how to run a whole year.</summary>
public sealed class YearTests(ITestOutputHelper output)
{
    private const int Periods = 12;

    private readonly int days = Setting("EDGENODE_DAYS", 24);
    private readonly int sensors = Setting("EDGENODE_SENSORS", 20);
    private readonly TimeSpan sealEvery = TimeSpan.FromMinutes(Setting("EDGENODE_SEAL_MINUTES", 120));
    private readonly SimulatedDisk disk = new(new Random(1));
    private readonly MadeUpChain chain = new(validatorCount: 1);
    private readonly FakeTimeProvider time = new(DateTimeOffset.FromUnixTimeSeconds(1_700_000_000));

    [Fact]
    public void Outages_full_disks_and_retention_leave_a_clean_audit_and_a_complete_proof()
    {
        var house = new House(sensors, UnixNanos.From(time.GetUtcNow()));
        int sealsInPeriod = (int)(TimeSpan.FromDays(days) / sealEvery / Periods);
        var options = new StoreOptions
        {
            Magic = chain.Network.Magic,
            KeepBytes = Math.Max(1_500_000, 2000L * sensors * days),
            ReserveBytes = 4 << 20,
            Statements = Numbered.Statements(new DeviceClock(time, () => true)),
        };
        using var store = new Store(disk, Numbered.Key.ScriptHash, options);
        List<long> memory = [];
        int fullDisks = 0;
        long lastPeriodNanos = 0;
        for (int period = 1; period <= Periods; period++)
        {
            lastPeriodNanos = house.NowNanos;
            bool isOffline = period % 3 == 0;
            if (isOffline)
            {
                // Something else takes nearly all that is free.
                disk.Capacity = Math.Max(disk.Capacity - disk.FreeBytes + (options.ReserveBytes / 8) + (200L * sensors * days / Periods), 0);
            }

            for (int seal = 0; seal < sealsInPeriod; seal++)
            {
                store.Recording.Append([.. Enumerable.Range(0, (int)(sealEvery / House.SendEvery)).SelectMany(_ => house.NextRound())]);
                time.Advance(sealEvery);
                if (Record.Exception(store.Recording.Sync) is { } full)
                {
                    // The network is back. The disk grows no larger: anchoring and retention must make the room.
                    Assert.Equal(DiskErrors.NoSpace, full.HResult);
                    isOffline = false;
                    fullDisks++;
                    AnchorWhatWaits(store, house);
                    store.Upkeep.ApplyRetention();
                    store.Recording.Sync();
                }

                store.Recording.Seal();
                if (!isOffline)
                {
                    store.AnchorAll(chain, house.NowNanos);
                }
            }

            disk.Capacity = long.MaxValue;
            memory.Add(GC.GetTotalMemory(forceFullCollection: days > 100) - disk.MemoryBytes);
        }

        AnchorWhatWaits(store, house);
        Audit audit = store.Audited(chain);
        string stream = house.Streams.Last();
        Proof proof = store.Prove(chain, new ProofRequest(store.Reading.Device, stream, lastPeriodNanos, house.NowNanos));
        output.WriteLine($"{days} days, {fullDisks} full disks, {audit.Batches} batches held. The heap in MB: {string.Join(' ', memory.Select(bytes => bytes / 1_000_000))}");

        Assert.Empty(audit.Findings);
        Assert.Null(audit.FirstBad);
        Assert.InRange(fullDisks, 4, int.MaxValue);
        Assert.InRange(store.Reading.Bytes, 1, options.KeepBytes.Value);
        Assert.True(proof.CompletenessOf(stream, lastPeriodNanos, house.NowNanos).IsComplete);
        Assert.InRange(proof.ReadBatches().Sum(read => read.Batch.Measure().Rows), sealsInPeriod * (long)(sealEvery / House.SendEvery), long.MaxValue);
    }

    private static int Setting(string variable, int usual) => Environment.GetEnvironmentVariable(variable) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : usual;

    private void AnchorWhatWaits(Store store, House house)
    {
        if (store.Reading.OwnLog is var log && log.AnchoredOn(chain.Network.Magic) < log.Size)
        {
            store.AnchorAll(chain, house.NowNanos);
        }
    }
}
