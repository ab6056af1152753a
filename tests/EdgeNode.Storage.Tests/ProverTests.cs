using EdgeNode.Core;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Pipeline.Proving;
using EdgeNode.Proofs;

namespace EdgeNode.Storage.Tests;

/// <summary>Batches of ten readings, 100 s each, between those of another stream, with an anchor after every second one.</summary>
public sealed class ProverTests : IDisposable
{
    private readonly MadeUpChain chain = new();
    private readonly SimulatedDisk disk = new(new Random(1));
    private Store store;

    public ProverTests()
    {
        store = Open();
        for (int batch = 0; batch < 20; batch++)
        {
            store.SealRange("s", batch * 10, 10);
            store.SealRange("other", batch, 1);
            if (batch % 7 == 6)
            {
                new StoredChain(store.State, chain.Network).AddHandovers(chain.HandOver());
            }

            if (batch % 2 == 1)
            {
                store.AnchorAll(chain, Numbered.TimeOf((batch + 1) * 10));
            }
        }
    }

    private ProofRequest All => new(store.Reading.Device, "s");

    [Fact]
    public void Each_batch_comes_with_its_earliest_anchor_across_volumes_and_handovers()
    {
        Proof proof = store.Prove(chain, All);

        Assert.True(store.Upkeep.Volumes.Count > 1);
        Assert.Equal(Numbered.Range(0, 200), proof.Numbers());
        Assert.Equal(Enumerable.Range(0, 20).Select(batch => Numbered.TimeOf(((batch / 2) + 1) * 20)), proof.ReadBatches().Select(batch => batch.Anchor.TimeNanos));
    }

    [Fact]
    public void A_handover_below_the_one_that_leads_to_its_signers_serves_proof_and_audit()
    {
        // The validators of today had a turn long ago too, and only its end is known.
        chain.Height = 1;
        new StoredChain(store.State, chain.Network).AddHandovers(chain.HandOver());
        chain.Height = 100;
        store.SealRange("s", 200, 10);
        store.AnchorAll(chain, Numbered.TimeOf(210));

        Assert.Equal(Numbered.Range(0, 210), store.Prove(chain, All).Numbers());
        Assert.Empty(store.Audited(chain).Findings);
    }

    [Theory]
    [InlineData(50, 59, 50, 10)]
    [InlineData(55, 55, 50, 10)]
    [InlineData(145, 171, 140, 40)]
    [InlineData(-5, 3, 0, 10)]
    [InlineData(195, 999, 190, 10)]
    public void A_range_gets_the_batches_that_hold_it(long from, long to, long first, int count) =>
        Assert.Equal(Numbered.Range(first, count), store.Prove(chain, All with { FromNanos = Numbered.TimeOf(from), ToNanos = Numbered.TimeOf(to) }).Numbers());

    [Fact]
    public void A_range_that_ends_between_batches_gets_the_neighbours_that_show_nothing_is_missing() =>
        Assert.Equal(Numbered.Range(40, 30), store.Prove(chain, All with { FromNanos = Numbered.TimeOf(50) - 1, ToNanos = Numbered.TimeOf(59) + 1 }).Numbers());

    [Fact]
    public void Fewer_anchors_add_less_lag_than_their_interval()
    {
        Proof proof = store.Prove(chain, All with { AnchorEvery = TimeSpan.FromSeconds(600) });

        Assert.Equal(Numbered.Range(0, 200), proof.Numbers());
        Assert.Equal([60, 120, 180, 200], proof.Anchors.Select(anchor => (anchor.TimeNanos - Numbered.TimeOf(0)) / (Numbered.TimeOf(1) - Numbered.TimeOf(0))));
    }

    [Fact]
    public void What_is_not_anchored_is_counted_and_left_out()
    {
        store.SealRange("s", 200, 10);
        store.Recording.Append([Numbered.Reading("s", 210)]);
        store.Recording.Sync();

        Assert.Equal(11, store.Prover(chain, All).LeftOut);
        Assert.Equal(Numbered.Range(0, 200), store.Prove(chain, All).Numbers());
        Assert.Contains("not anchored yet", Refusal(All with { FromNanos = Numbered.TimeOf(200) }), StringComparison.Ordinal);
    }

    [Fact]
    public void A_request_for_nothing_says_what_there_is()
    {
        Assert.Equal("There is no stream 'othr'. Did you mean 'other'? The streams are: other, s.", Refusal(All with { Stream = "othr" }));
        Assert.Equal("'s' has no readings in that range. It runs from 2023-11-14T22:13:20Z to 2023-11-14T22:46:30Z.", Refusal(All with { ToNanos = 0 }));
    }

    [Fact]
    public void A_proof_runs_on_across_a_restore_and_marks_the_new_log()
    {
        store.Dispose();
        disk.Open(Store.RestoredMarker);
        store = Open();
        store.SealRange("s", 200, 10);
        store.AnchorAll(chain, Numbered.TimeOf(210));
        Proof proof = store.Prove(chain, All with { FromNanos = Numbered.TimeOf(180) });

        Assert.Equal(Numbered.Range(180, 30), proof.Numbers());
        Assert.Equal([false, false, true], proof.ReadBatches().Select(batch => batch.BeginsNewLog));
    }

    public void Dispose() => store.Dispose();

    private Store Open() => new(disk, Numbered.Key.ScriptHash, new StoreOptions { Magic = chain.Network.Magic, MaxVolumeBytes = 150_000 });

    private string Refusal(ProofRequest request) => Assert.Throws<NotAvailableException>(() => store.Prover(chain, request)).Message;
}
