using System.Text;
using EdgeNode.Core;
using EdgeNode.Pipeline.Proving;
using EdgeNode.Proofs;
using EdgeNode.Storage.Database;

namespace EdgeNode.Storage.Tests;

public sealed class DamageTests
{
    private const string FirstVolume = "00000001.db";

    private readonly SimulatedDisk disk = new(new Random(1));

    [Fact]
    public void A_torn_journal_is_cut_at_the_last_whole_sync_wherever_it_tears()
    {
        Store store = Open();
        List<int> ends = [];
        for (int sync = 0; sync < 3; sync++)
        {
            store.Recording.Append([Numbered.Reading("s", 2 * sync), Numbered.Reading("s", (2 * sync) + 1)]);
            store.Recording.Sync();
            ends.Add(JournalEnd);
        }

        for (int length = 17; length <= ends[^1]; length++)
        {
            SimulatedDisk torn = disk.Copy();
            torn.Open("journal").Write(new byte[ends[^1] - length], length);
            using var reopened = new Store(torn, Numbered.Key.ScriptHash, new StoreOptions());
            Assert.Equal(Numbered.Range(0, 2 * ends.Count(end => end <= length)), reopened.NumbersOf("s"));
            Assert.Empty(reopened.Reading.Damage);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    [InlineData(0.999)]
    public void A_journal_that_lost_its_end_while_the_node_was_down_is_reported(double kept)
    {
        Store before = Open();
        for (int number = 0; number < 2000; number++)
        {
            before.Recording.Append([Numbered.Reading("s", number)]);
            before.Recording.Sync();
        }

        disk.Open("journal").Truncate((long)(disk.Bytes("journal").Length * kept));
        using Store store = Open();

        Assert.Contains("journal was removed or cut short", Assert.Single(store.Reading.Damage), StringComparison.Ordinal);
        Assert.InRange(store.NumbersOf("s").Count, 2000 * kept * 0.9, 2000);
    }

    [Fact]
    public void Damage_inside_the_journal_is_set_aside_and_reported_and_recording_goes_on()
    {
        Store before = Open();
        int firstEnd = 0;
        for (int number = 0; number < 3; number++)
        {
            before.Recording.Append([Numbered.Reading("s", number)]);
            before.Recording.Sync();
            firstEnd = number == 0 ? JournalEnd : firstEnd;
        }

        disk.Rot("journal", firstEnd + 14);
        byte[] damaged = disk.Bytes("journal");
        using Store store = Open();
        store.SealRange("s", 10, 1);

        Assert.Equal([0, 10], store.NumbersOf("s"));
        string kept = Assert.Single(disk.List(), name => name.StartsWith("damaged-journal", StringComparison.Ordinal));
        Assert.Equal(damaged, disk.Bytes(kept));
        Assert.Contains(kept, Assert.Single(store.Reading.Damage), StringComparison.Ordinal);
        store.Upkeep.ForgetDamage();
        Assert.Empty(store.Audited().Findings);
    }

    [Fact]
    public void Whichever_page_rots_it_is_found_never_served_never_deleted_and_no_second_history_is_signed()
    {
        Head signed;
        using (Store whole = Open())
        {
            Enumerable.Range(0, 6).ToList().ForEach(batch => whole.SealRange("s", batch * 500, 500));
            signed = whole.Signer().UnanchoredHeads()[0];
        }

        for (int at = 100; at < disk.Bytes(FirstVolume).Length; at += PageFile.PageBytes)
        {
            SimulatedDisk worn = disk.Copy();
            worn.Rot(FirstVolume, at);
            using var store = new Store(worn, Numbered.Key.ScriptHash, new StoreOptions());
            Audit audit = store.Audited();
            Assert.Contains(audit.Findings, finding => finding.Contains($"Page {at / PageFile.PageBytes} ", StringComparison.Ordinal));

            store.SealRange("s", 9000, 1);
            Assert.Equal([9000], Numbered.NumbersIn([store.Reading.ReadBatch(store.Reading.OwnLog.Id, store.Reading.OwnLog.Size - 1)!.ReadRows()]));
            Assert.True(Record.Exception(() => Assert.Equal([.. Numbered.Range(0, 3000), 9000], store.NumbersOf("s"))) is null or DamageException || store.Reading.Damage.Count > 0);
            Assert.True(store.Reading.OwnLog.Id != signed.Log || store.Reading.OwnLog.Size == signed.Size + 1);
            Assert.Null(Record.Exception(() => store.Signer().UnanchoredHeads()));
            Assert.Contains(FirstVolume, worn.List());
        }
    }

    [Fact]
    public void An_audit_names_the_first_bad_batch_and_the_others_are_still_served()
    {
        byte[] fourth;
        using (Store whole = Open())
        {
            Enumerable.Range(0, 8).ToList().ForEach(batch => whole.SealRange("s", batch * 4000, 4000));
            fourth = whole.Reading.ReadBatch(whole.Reading.OwnLog.Id, 3)!.Bytes[10_000..10_040].ToArray();
        }

        disk.Rot(FirstVolume, disk.Bytes(FirstVolume).AsSpan().IndexOf(fourth));
        using Store store = Open();
        Audit audit = store.Audited();

        Assert.Equal(("s", 3, 3, Numbered.TimeOf(12_000)), (audit.FirstBad!.Stream, audit.FirstBad.Position, audit.FirstBad.Entry!.Number, audit.FirstBad.Entry.Span.EarliestNanos));
        Assert.Equal((8, 1, 28_000), (audit.Batches, audit.BadBatches, audit.Readings));
        Assert.Throws<DamageException>(() => store.NumbersOf("s"));
        Assert.Equal(Numbered.Range(16_000, 16_000), Numbered.NumbersIn(store.Reading.ReadStream(store.Reading.Device, "s", Numbered.TimeOf(16_000), long.MaxValue)));
    }

    [Fact]
    public void A_batch_that_was_rewritten_with_good_checksums_is_found_by_its_hash()
    {
        LogId log;
        using (Store whole = Open())
        {
            whole.SealRange("s", 0, 5);
            whole.SealRange("s", 5, 5);
            log = whole.Reading.OwnLog.Id;
        }

        using (var volume = new Volume(disk, 1))
        {
            volume.Pages.Settle();
            byte[] row = volume.Get(Archive.Tables.Runs, Archive.Tables.Key(log, 1))!;
            row[^5] ^= 1;
            volume.Put(Archive.Tables.Runs, Archive.Tables.Key(log, 1), row);
            volume.Commit();
        }

        using Store store = Open();
        Assert.Equal(1, store.Audited().FirstBad!.Position);
        Assert.Throws<DamageException>(() => store.Reading.ReadBatch(log, 1));
    }

    [Fact]
    public void A_store_that_lost_a_signed_commit_begins_a_new_log()
    {
        Store before = Open();
        before.SealRange("s", 0, 5);
        before.SealRange("s", 5, 5);
        Head signed = before.Signer().UnanchoredHeads()[0];

        disk.Rot("00000001.wal", disk.Bytes("00000001.wal").Length - 1);
        using Store store = Open();

        Assert.NotEqual(signed.Log, store.Reading.OwnLog.Id);
        Assert.Contains("A new log has begun", Assert.Single(store.Reading.Damage), StringComparison.Ordinal);
    }

    [Fact]
    public void A_store_from_a_snapshot_has_every_synced_reading_and_begins_a_new_log()
    {
        using Store live = Open();
        live.SealRange("s", 0, 5);
        live.Recording.Append([Numbered.Reading("s", 5)]);
        live.Recording.Sync();
        var elsewhere = new SimulatedDisk(new Random(2));
        live.Upkeep.Snapshot().ForEach(file => elsewhere.Open(file.Name).Write(file.Copy ?? disk.Bytes(file.Name), 0));

        using var restored = new Store(elsewhere, Numbered.Key.ScriptHash, new StoreOptions());
        restored.SealRange("s", 6, 1);

        Assert.Equal(Numbered.Range(0, 7), restored.NumbersOf("s"));
        Assert.NotEqual(live.Reading.OwnLog.Id, restored.Reading.OwnLog.Id);
        Assert.Equal(1, restored.Reading.FindLog(live.Reading.OwnLog.Id)!.Size);
        Assert.Empty(restored.Audited().Findings);
    }

    [Theory]
    [InlineData("journal", "ENJL")]
    [InlineData("signed", "ENSM")]
    [InlineData("00000001.wal", "ENWA")]
    [InlineData(FirstVolume, "ENST")]
    public void A_newer_version_is_refused_and_left_untouched(string name, string tag)
    {
        using (Store store = Open())
        {
            store.SealRange("s", 0, 5);
        }

        byte[] newer = [.. Encoding.ASCII.GetBytes(tag), 3];
        if (name == FirstVolume)
        {
            using var volume = new Volume(disk, 1);
            volume.Pages.Settle();
            volume.Put(Archive.Tables.State, "store"u8.ToArray(), newer);
            volume.Commit();
        }
        else
        {
            disk.Delete(name);
            using var file = new BlockFile(disk, name, "none"u8, _ => { });
            file.Append(newer);
        }

        Dictionary<string, byte[]> files = disk.List().ToDictionary(file => file, disk.Bytes);
        Assert.Contains($"{name} was written by a newer EdgeNode", Assert.Throws<NewerFormatException>(Open).Message, StringComparison.Ordinal);
        Assert.Equal(files, disk.List().ToDictionary(file => file, disk.Bytes));
    }

    private int JournalEnd => disk.Bytes("journal").AsSpan().LastIndexOfAnyExcept((byte)0) + 1;

    private Store Open() => new(disk, Numbered.Key.ScriptHash, new StoreOptions());
}
