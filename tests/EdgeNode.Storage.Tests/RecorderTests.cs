using EdgeNode.Codec;
using EdgeNode.Pipeline.Recording;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace EdgeNode.Storage.Tests;

public sealed class RecorderTests : IAsyncDisposable
{
    private readonly SimulatedDisk disk = new(new Random(1));
    private readonly FakeTimeProvider time = new();
    private readonly CancellationTokenSource stop = new();
    private readonly Store store;
    private readonly Recorder recorder;
    private readonly Task running;
    private int taken;

    public RecorderTests()
    {
        store = new Store(disk, Numbered.Key.ScriptHash, new StoreOptions { ReserveBytes = 1 << 20 });
        recorder = new Recorder(store.Recording, new StoreSettings(), time, NullLogger.Instance);
        recorder.Recorded += _ => Interlocked.Increment(ref taken);
        running = recorder.RunAsync(stop.Token);
    }

    [Fact]
    public async Task A_reading_is_synced_after_15_seconds_and_sealed_after_10_minutes()
    {
        await recorder.RecordAsync([Numbered.Reading("s", 0)], null, stop.Token);
        await recorder.RecordAsync([Numbered.Reading("s", 1)], null, stop.Token);
        await Wait.UntilAsync(() => taken == 2);
        time.Advance(TimeSpan.FromSeconds(14));
        Assert.Empty(store.NumbersOf("s"));

        time.Advance(TimeSpan.FromSeconds(1));
        await Wait.UntilAsync(() => store.NumbersOf("s").Count == 2);
        Assert.Equal(0, store.Reading.OwnLog.Size);

        time.Advance(TimeSpan.FromSeconds(585));
        await Wait.UntilAsync(() => store.Reading.OwnLog.Size == 1);
    }

    [Fact]
    public async Task A_full_disk_pauses_acknowledging_pushes_back_and_resumes_with_nothing_lost()
    {
        List<long> acknowledged = [];
        ValueTask RecordAsync(long number) => recorder.RecordAsync([Numbered.Reading("s", number)], _ => acknowledged.Add(number), stop.Token);
        await recorder.SealAsync(stop.Token);
        disk.Capacity -= disk.FreeBytes;
        await RecordAsync(0);
        await Wait.UntilAsync(() => recorder.Pause is not null);

        Task[] sent = [.. Numbered.Range(1, Recorder.MaxQueued + 1).Select(number => RecordAsync(number).AsTask())];
        Assert.Equal(Recorder.MaxQueued, sent.Count(task => task.IsCompleted));
        Assert.Empty(acknowledged);
        Assert.StartsWith("The disk is full", recorder.Pause, StringComparison.Ordinal);

        disk.Capacity = long.MaxValue;
        await Wait.UntilAsync(() =>
        {
            time.Advance(TimeSpan.FromSeconds(1));
            return acknowledged.Count == sent.Length + 1;
        });
        Assert.Null(recorder.Pause);
        Assert.Equal(Numbered.Range(0, sent.Length + 1), acknowledged);
        Assert.Equal(acknowledged, store.NumbersOf("s"));
    }

    [Fact]
    public async Task A_reading_beyond_a_limit_is_refused_by_name_and_the_next_is_recorded()
    {
        List<string?> answers = [];
        await recorder.RecordAsync([Numbered.Reading(new string('x', 201), 0)], answers.Add, stop.Token);
        await recorder.RecordAsync([Numbered.Reading("s0", 1)], answers.Add, stop.Token);
        await recorder.SealAsync(stop.Token);

        Assert.Contains("200", answers[0], StringComparison.Ordinal);
        Assert.Null(answers[1]);
        Assert.Equal([1], store.NumbersOf("s0"));
    }

    [Fact]
    public async Task Another_kind_of_time_begins_a_batch_and_stopping_seals_them()
    {
        await recorder.RecordAsync([Numbered.Reading("s", 0), Numbered.Reading("s", 1)], null, stop.Token);
        await recorder.RecordAsync([Numbered.Reading("s", 2), Numbered.Reading("s", 3) with { Origin = TimeOrigin.UnsyncedClock }], null, stop.Token);
        await stop.CancelAsync();
        await running;

        Assert.Equal(
            [(3, TimeOrigin.SyncedClock), (1, TimeOrigin.UnsyncedClock)],
            Numbered.Range(0, store.Reading.OwnLog.Size).Select(position => store.Reading.ReadBatch(store.Reading.OwnLog.Id, position)!).Select(batch => (batch.Measure().Rows, batch.Origin)));
    }

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await running;
        store.Dispose();
        stop.Dispose();
    }
}
