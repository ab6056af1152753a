using EdgeNode.Chain;
using EdgeNode.Core;
using EdgeNode.Pipeline.Proving;
using EdgeNode.Proofs;
using EdgeNode.Storage.Archive;
using EdgeNode.Storage.Database;

namespace EdgeNode.Storage.Tests;

public sealed class RepairTests
{
    private const string FirstVolume = "00000001.db";
    private const int Seals = 30, RowsPerSeal = 60;
    private const byte DataPage = 4;

    private static readonly string[] Streams = ["a", "b", "c"];

    private readonly SimulatedDisk disk = new(new Random(1));
    private readonly MadeUpChain chain = new(validatorCount: 1);

    [Fact]
    public void A_wiped_page_of_a_closed_volume_costs_only_the_batches_on_it()
    {
        Fill();
        byte[] whole = disk.Bytes(FirstVolume);
        int pagesWithBatches = 0;
        for (int at = 0; at < whole.Length; at += PageFile.PageBytes)
        {
            SimulatedDisk worn = disk.Copy();
            worn.Open(FirstVolume).Write(new byte[PageFile.PageBytes], at);
            using Store store = Open(worn);
            List<long> readable = Numbered.NumbersIn(store.Reading.ReadStream(store.Reading.Device, "b", long.MinValue, long.MaxValue, lost: _ => { }));
            int lost = (Seals * RowsPerSeal) - readable.Count;
            Assert.InRange(lost, 0, whole[at + 4] == DataPage ? 12 * RowsPerSeal : 0);
            pagesWithBatches += lost > 0 ? 1 : 0;

            RepairedVolume repaired = Assert.Single(store.Upkeep.Repair(CancellationToken.None));
            Assert.Equal(lost, repaired.Losses.Where(loss => loss.Stream == "b").Sum(loss => loss.Readings));
            Assert.Equal(readable, store.NumbersOf("b"));
            Audit audit = store.Audited(chain);
            Assert.Empty(audit.Findings);
            Assert.Null(audit.FirstBad);
        }

        Assert.NotEqual(0, pagesWithBatches);
    }

    [Fact]
    public void A_flipped_bit_is_reported_until_a_repair_which_loses_nothing()
    {
        Fill();
        var random = new Random(1);
        for (int at = 0; at < disk.Bytes(FirstVolume).Length; at += PageFile.PageBytes)
        {
            disk.Rot(FirstVolume, at + random.Next(PageFile.PageBytes));
        }

        using Store store = Open(disk);
        store.Upkeep.CheckPages(1);
        Assert.Contains(FirstVolume, Assert.Single(store.Reading.Damage), StringComparison.Ordinal);

        Assert.Equal(0, Assert.Single(store.Upkeep.Repair(CancellationToken.None)).LostBatches);
        disk.Delete(FirstVolume);
        Assert.Empty(store.Audited(chain).Findings);
        Assert.Equal(Numbered.Range(0, Seals * RowsPerSeal), store.Prove(chain, new ProofRequest(store.Reading.Device, "b")).Numbers());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Lost_nodes_of_the_streams_trees_are_computed_again_as_they_were(bool isFirstVolumeRemoved)
    {
        const int Rounds = 40, BatchesPerRound = 9;
        var options = new StoreOptions
        {
            Magic = chain.Network.Magic,
            MaxVolumeBytes = 230 << 10,
            Statements = Numbered.Statements(DeviceClock.System),
        };
        using (var filling = new Store(disk, Numbered.Key.ScriptHash, options))
        {
            foreach (long[] round in Numbered.Range(0, Rounds * BatchesPerRound).Chunk(BatchesPerRound))
            {
                foreach ((long number, string stream) in round.SelectMany(number => Streams.Select(stream => (number, stream))))
                {
                    filling.Recording.Append([Numbered.Reading(stream, number)]);
                    filling.Recording.Break(stream);
                }

                filling.Statements.AddEvent(Statement.Event("b", Numbered.TimeOf(round[0]), EventTypes.Note, "checked"));
                filling.Recording.Seal();
                filling.AnchorAll(chain, Numbered.TimeOf(round[^1] + 1));
            }

            Assert.InRange(filling.Upkeep.Volumes.Count, 3, int.MaxValue);
        }

        List<string> NodesAfterRepair(SimulatedDisk on, int expectedRepairs)
        {
            using (var repairing = new Store(on, Numbered.Key.ScriptHash, options))
            {
                Assert.Equal(new long[expectedRepairs], repairing.Upkeep.Repair(CancellationToken.None).Select(volume => volume.LostBatches));
            }

            using var access = new StoreAccess(on, Numbered.Key.ScriptHash, options);
            if (isFirstVolumeRemoved)
            {
                access.Write(store => store.Volumes.RemoveOldest());
            }

            long size = Rounds * BatchesPerRound;
            return [.. from tree in TreeView.Of(access, access.Read(store => store.OwnLog.Id)).Trees.Skip(1)
                       from level in Enumerable.Range(0, 9)
                       from index in Numbered.Range(0, size >> level)
                       select $"{tree.Stream} {tree.Node(level, index << level)}"];
        }

        SimulatedDisk worn = disk.Copy();
        foreach (string name in (string[])[FirstVolume, "00000002.db"])
        {
            byte[][] pages = [.. disk.Bytes(name).Chunk(PageFile.PageBytes)];
            foreach ((int number, _) in pages.Index().Where(page => page.Item[4] == DataPage && page.Item.AsSpan().IndexOf("treechunks"u8) >= 0))
            {
                worn.Open(name).Write(new byte[PageFile.PageBytes], number * PageFile.PageBytes);
            }
        }

        Assert.Equal(NodesAfterRepair(disk, expectedRepairs: 0), NodesAfterRepair(worn, expectedRepairs: 2));
    }

    [Fact]
    public void A_volume_of_0_1_0_loses_nothing_with_a_page_that_holds_no_batch()
    {
        KeyPair key = ReleasedStore.CopyTo(disk);
        using (var upgraded = new Store(disk, key.ScriptHash, new StoreOptions { MaxVolumeBytes = 1 }))
        {
            upgraded.Recording.Seal();
        }

        byte[] whole = disk.Bytes(FirstVolume);
        for (int at = 0; at < whole.Length; at += PageFile.PageBytes)
        {
            SimulatedDisk worn = disk.Copy();
            worn.Open(FirstVolume).Write(new byte[PageFile.PageBytes], at);
            using var store = new Store(worn, key.ScriptHash, new StoreOptions());
            RepairedVolume repaired = Assert.Single(store.Upkeep.Repair(CancellationToken.None));
            Assert.Equal(whole.AsSpan(at, PageFile.PageBytes).IndexOf("ENBT"u8) >= 0, repaired.LostBatches > 0);
            Assert.Empty(store.Audited().Findings);
            if (repaired.LostBatches == 0)
            {
                ReleasedStore.AssertWhole(store);
            }
        }
    }

    private Store Open(SimulatedDisk on) => new(on, Numbered.Key.ScriptHash, new StoreOptions { Magic = chain.Network.Magic, MaxVolumeBytes = 220 << 10 });

    private void Fill()
    {
        using Store store = Open(disk);
        for (int seal = 0; seal < Seals; seal++)
        {
            store.Recording.Append([.. Streams.SelectMany(stream => Numbered.Range(seal * RowsPerSeal, RowsPerSeal).Select(number => Numbered.Reading(stream, number)))]);
            store.Recording.Seal();
            store.AnchorAll(chain, Numbered.TimeOf((seal + 1) * RowsPerSeal));
        }

        Assert.NotEqual([1], store.Upkeep.Volumes);
    }
}
