using EdgeNode.Core;
using EdgeNode.Pipeline;
using EdgeNode.Pipeline.Recording;
using Microsoft.Extensions.Time.Testing;

namespace EdgeNode.Storage.Tests;

public sealed class UpkeepTests : IDisposable
{
    private readonly SimulatedDisk disk = new(new Random(1));
    private readonly FakeTimeProvider time = new(DateTimeOffset.FromUnixTimeSeconds(1_700_000_000));
    private Store store;

    public UpkeepTests() => store = new Store(disk, Numbered.Key.ScriptHash, new StoreOptions { MaxVolumeBytes = 200 << 10 });

    public void Dispose() => store.Dispose();

    [Fact]
    public void Status_warns_days_before_the_disk_is_full()
    {
        var forecast = new SpaceForecast(store.Reading, store.State, time);
        List<Problem> ProblemsAfterADay(long taken)
        {
            forecast.NoteIfDue();
            time.Advance(TimeSpan.FromDays(1));
            disk.Capacity -= taken;
            var status = new Status();
            new StoreReport(store.Reading, null, isService: true) { Forecast = forecast }.Report(status);
            return status.Problems;
        }

        disk.Capacity = 1_000_000_000;
        Assert.Empty(ProblemsAfterADay(10_000_000));
        Assert.StartsWith("At the present rate the disk is full in about 8 days", Assert.Single(ProblemsAfterADay(190_000_000)).What, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_service_finds_rot_by_itself()
    {
        store.ImportRange("s", 0, 60_000);
        store.SealRange("s", 60_000, 1);
        disk.Rot("00000001.db", 100_000);
        using var stop = new CancellationTokenSource();
        Task running = new StoreUpkeep(store.Upkeep, new SpaceForecast(store.Reading, store.State, time), time).RunAsync(stop.Token);
        await Wait.UntilAsync(() =>
        {
            time.Advance(TimeSpan.FromSeconds(5));
            return store.Reading.Damage.Count > 0;
        });
        await stop.CancelAsync();
        await running;
        Assert.Equal(["Page 12 of /simulated/00000001.db is damaged."], store.Reading.Damage);
    }

    [Fact]
    public void A_size_limit_that_is_set_on_a_full_disk_frees_space()
    {
        var chain = new MadeUpChain(validatorCount: 1);
        var options = new StoreOptions { Magic = chain.Network.Magic, ReserveBytes = 400_000 };
        Reopen(options);
        store.ImportRange("s", 0, 200_000);
        store.Recording.Append([Numbered.Reading("s", 200_000)]);
        store.Recording.Sync();
        store.Recording.Seal();
        store.AnchorAll(chain, Numbered.TimeOf(200_001));
        Reopen(options);
        disk.Capacity -= disk.FreeBytes;

        Reopen(options with { KeepBytes = 5_000_000 });
        store.Recording.Append([Numbered.Reading("s", 200_001)]);
        Assert.Equal(DiskErrors.NoSpace, Assert.Throws<IOException>(store.Recording.Sync).HResult);
        store.Upkeep.ApplyRetention();
        store.Recording.Sync();
        Assert.Equal([200_001], store.NumbersOf("s"));
    }

    [Fact]
    public void A_store_of_0_1_0_can_be_read_on_a_disk_too_full_to_upgrade_it()
    {
        var full = new SimulatedDisk(new Random(1));
        Chain.KeyPair key = ReleasedStore.CopyTo(full);
        full.Capacity -= full.FreeBytes;
        using var released = new Store(full, key.ScriptHash, new StoreOptions { IsForOneCommand = true });
        ReleasedStore.AssertWhole(released);
        Assert.Contains("The disk is full", released.Reading.ReadOnlyBecause, StringComparison.Ordinal);
    }

    [Fact]
    public void A_topic_is_sure_of_its_share_and_a_silent_stream_gives_up_its_place()
    {
        static SettingsTable Source(string topic) => new SettingsTable().Set("type", "mqtt").Set("topic", topic);
        NodeSettings settings = NodeSettings.Read(new SettingsTable().Set("source", new List<object> { Source("street/+"), Source("home/+") }));
        settings = settings with { Store = settings.Store with { MaxStreams = 4 } };
        var places = new StreamPlaces(settings, store.State, time);
        bool Admits(string stream) => places.Admit([Numbered.Reading(stream, 0) with { Source = settings.Sources[stream.StartsWith('s') ? 0 : 1] }]) is null;
        List<bool> AdmitsEach(params string[] streams) => [.. streams.Select(Admits)];

        Assert.Equal([true, true, true, true, false], AdmitsEach("street/1", "street/2", "street/3", "street/4", "street/5"));
        Assert.Equal([true, true, false], AdmitsEach("home/1", "home/2", "home/3"));

        places.Save();
        places = new StreamPlaces(settings, store.State, time);
        time.Advance(TimeSpan.FromDays(7));
        Assert.Equal([true, true, false], AdmitsEach("home/1", "home/2", "home/3"));
        time.Advance(TimeSpan.FromDays(1));
        Assert.Equal([true, true, false], AdmitsEach("home/3", "home/4", "home/5"));
    }

    private void Reopen(StoreOptions options)
    {
        store.Dispose();
        store = new Store(disk, Numbered.Key.ScriptHash, options);
    }
}
