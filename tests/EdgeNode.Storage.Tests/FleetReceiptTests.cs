using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Proofs;

namespace EdgeNode.Storage.Tests;

public sealed class FleetReceiptTests
{
    [Fact]
    public void A_state_change_waits_for_the_last_of_many_receipts_and_a_second_try_stores_the_rest()
    {
        var disk = new SimulatedDisk(new Random(1));
        var chain = new MadeUpChain();
        var device = KeyPair.Generate();
        var cutter = new BatchCutter();
        using var store = new Store(disk, Numbered.Key.ScriptHash, new StoreOptions { Magic = chain.Network.Magic });
        cutter.Add([new Channel("t")], Numbered.TimeOf(0), [Value.Number(1)]);
        Batch batch = Batch.Seal("s", 0, cutter.Cut(TimeOrigin.SyncedClock)!, null);
        Head[] heads = [.. Enumerable.Range(0, 260).Select(_ => Head.Sign(device, LogId.New(device.ScriptHash), 1, batch.LeafHash))];
        store.Anchoring.AddCopies([.. heads.Select(head => new LogCopy(head.Log, new Frontier(), [(batch, batch.Measure())]))], new StateChange("pending", [1]));
        IReadOnlyList<Receipt> receipts = chain.Anchor(heads, Numbered.TimeOf(1));
        int Stored() => heads.Count(head => store.Reading.ReceiptCovering(head.Log, 0) is not null);

        void FillDisk(IReadOnlyList<Receipt> _) => disk.Capacity = 0;
        store.Reading.Anchored += FillDisk;
        Assert.ThrowsAny<IOException>(() => store.Anchoring.AddReceipts(receipts, new StateChange("pending", null)));
        store.Reading.Anchored -= FillDisk;
        disk.Capacity = long.MaxValue;
        Assert.Equal(250, Stored());
        Assert.Equal([1], store.State.Read("pending"));

        Assert.Equal(10, store.Anchoring.AddReceipts(receipts, new StateChange("pending", null)).Count);
        Assert.Equal(260, Stored());
        Assert.Null(store.State.Read("pending"));
    }
}
