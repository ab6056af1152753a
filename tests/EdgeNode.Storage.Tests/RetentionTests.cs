using EdgeNode.Codec;
using EdgeNode.Pipeline.Proving;

namespace EdgeNode.Storage.Tests;

public sealed class RetentionTests
{
    private const int RowsPerDay = 8640;
    private const int Days = 24;

    private readonly SimulatedDisk disk = new(new Random(1));
    private readonly MadeUpChain chain = new();

    [Fact]
    public void By_default_everything_is_kept()
    {
        using Store store = Fill(new StoreOptions { MaxVolumeBytes = 300_000 }, anchored: true);
        Assert.Equal(Days * RowsPerDay, store.NumbersOf("s").Count);
    }

    [Fact]
    public void A_size_limit_really_frees_the_space_and_what_remains_can_be_proved()
    {
        using Store store = Fill(new StoreOptions { KeepBytes = 1_200_000 }, anchored: true);
        List<long> kept = store.NumbersOf("s");

        Assert.InRange(disk.List().Where(name => name.EndsWith(".db", StringComparison.Ordinal)).Sum(name => disk.Bytes(name).Length), 600_000, 1_200_000);
        Assert.InRange(kept.Count, RowsPerDay, Days * RowsPerDay / 2);
        Assert.Equal(Numbered.Range((Days * RowsPerDay) - kept.Count, kept.Count), kept);
        Assert.Equal(kept, store.Prove(chain, new ProofRequest(store.Reading.Device, "s")).Numbers());
        Assert.Empty(store.Audited(chain).Findings);
    }

    [Fact]
    public void An_age_limit_keeps_at_least_that_long()
    {
        using Store store = Fill(new StoreOptions { KeepFor = TimeSpan.FromDays(8) }, anchored: true);
        List<long> kept = store.NumbersOf("s");

        Assert.InRange(kept.Count, 8 * RowsPerDay, 14 * RowsPerDay);
        Assert.Equal(kept, store.Prove(chain, new ProofRequest(store.Reading.Device, "s")).Numbers());
    }

    [Fact]
    public void Nothing_goes_before_it_is_anchored_or_during_a_backup()
    {
        using Store store = Fill(new StoreOptions { KeepBytes = 1_200_000 }, anchored: false);
        store.Upkeep.ApplyRetention();
        using (store.Upkeep.Hold())
        {
            store.AnchorAll(chain, Numbered.TimeOf(Days * RowsPerDay));
            Assert.Equal(Days * RowsPerDay, store.NumbersOf("s").Count);
        }

        store.Upkeep.ApplyRetention();
        Assert.InRange(store.Reading.Bytes, 1, 1_200_000);
    }

    private Store Fill(StoreOptions options, bool anchored)
    {
        var store = new Store(disk, Numbered.Key.ScriptHash, options with { Magic = chain.Network.Magic });
        for (int day = 0; day < Days; day++)
        {
            store.ImportRange("s", day * RowsPerDay, RowsPerDay);
            if (anchored || day == 0)
            {
                store.AnchorAll(chain, Numbered.TimeOf((day + 1) * RowsPerDay) + UnixNanos.PerSecond);
            }

            // The first volume must hold something that is not anchored.
            store.SealRange("other", day, anchored ? 0 : 1);
        }

        return store;
    }
}
