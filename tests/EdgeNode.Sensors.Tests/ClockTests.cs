using EdgeNode.Core;
using EdgeNode.Pipeline.Proving;
using Microsoft.Extensions.Time.Testing;

namespace EdgeNode.Sensors.Tests;

public sealed class ClockTests : IDisposable
{
    private readonly Board board = new() { Spi = new SimulatedMcp3008(1) };
    private readonly FakeTimeProvider time = SteppingClock.Fake();

    [Fact]
    public async Task A_board_that_boots_unsynced_is_stepped_and_is_synced_says_so_in_its_batches()
    {
        bool isSynced = false;
        var clock = new SteppingClock(time) { Step = TimeSpan.FromDays(-3) };
        await using var node = new RunningNode(board, new DeviceClock(clock, () => isSynced), Board.Table("source", Board.Table("type", "mcp3008", "timeout", "1h")));
        for (int read = 1; read <= 8; read++)
        {
            await node.ReadingsAsync("mcp3008", read);
            Assert.Equal(isSynced, node.Node.Runner.GetStatus().Facts.Clock!.Synced);
            clock.Step = read switch { < 2 => clock.Step, < 5 => TimeSpan.Zero, 5 => TimeSpan.FromMilliseconds(-500), _ => TimeSpan.FromMilliseconds(-450) };
            isSynced = read >= 3;
            time.Advance(TimeSpan.FromSeconds(10));
        }

        await node.ReadingsAsync("mcp3008", 9);
        Assert.Equal(
            [(2, TimeOrigin.UnsyncedClock), (1, TimeOrigin.UnsyncedClock), (2, TimeOrigin.SyncedClock), (4, TimeOrigin.SyncedClock)],
            (await node.SealAsync()).Select(batch => (batch.Measure().Rows, batch.Origin)));
    }

    [Theory]
    [InlineData(3600)]
    [InlineData(-3600)]
    public async Task A_step_parts_any_stream_that_the_clock_dates_between_the_right_two_readings(int seconds)
    {
        var clock = new SteppingClock(time);
        await using RunningNode node = RunningNode.With(board, clock);
        Reading Now(string stream, TimeOrigin origin) => new(stream, node.Node.Clock.NowNanos, origin, [new Field(new Channel("t"), Value.Number(1))]);
        async Task RecordAsync(params Reading[] readings)
        {
            foreach (Reading reading in readings)
            {
                await node.Node.Recorder.RecordAsync([reading], null, TestContext.Current.CancellationToken);
            }
        }

        await RecordAsync(Now("sender", TimeOrigin.Sender), Now("arrival", TimeOrigin.SyncedClock));
        await node.ReadingsAsync("arrival", 1);
        Reading stillInQueue = Now("arrival", TimeOrigin.SyncedClock);
        clock.Step = TimeSpan.FromSeconds(seconds);
        await RecordAsync(stillInQueue, Now("arrival", TimeOrigin.SyncedClock), Now("sender", TimeOrigin.Sender));

        Assert.Equal([("arrival", 2), ("arrival", 1), ("sender", 2)], (await node.SealAsync()).OrderBy(batch => batch.Stream).Select(batch => (batch.Stream, batch.Measure().Rows)));
    }

    [Fact]
    public async Task Status_tells_a_wrong_clock_from_block_time_after_a_restart_too_and_verify_flags_its_readings()
    {
        using PrivateNetwork network = await PrivateNetwork.StartAsync("--validators", "1", "--fund", RunningNode.Address);
        RunningNode Start(double hoursOff, bool isSynced, params object[] source) => new(
            board,
            new DeviceClock(new SteppingClock(TimeProvider.System) { Step = TimeSpan.FromHours(hoursOff) }, () => isSynced),
            Board.Table(["network", network.File, .. source]));
        async Task<List<string>> AnchorAsync(double hoursOff, bool isSynced, string stream)
        {
            await using RunningNode node = Start(hoursOff, isSynced, "source", Board.Table("type", "mcp3008", "stream", stream, "every", "1d", "timeout", "1h"));
            await node.ReadingsAsync(stream, 1);
            await node.Node.RequireAnchoring().RunAsync(wait: true, Wait.Timeout, TestContext.Current.CancellationToken);
            using (FileStream proof = File.Create(board.Files[stream]))
            {
                new Prover(node.Node.Store.Reading, node.Node.RequireChain().Stored, new ProofRequest(node.Node.Store.Reading.Device, stream)).WriteTo(proof, TestContext.Current.CancellationToken);
            }

            return node.Problems.FindAll(problem => problem.Contains("clock", StringComparison.Ordinal));
        }

        async Task<string> AfterRestartAsync(double hoursOff)
        {
            await using RunningNode node = Start(hoursOff, isSynced: false);
            return Assert.Single(node.Problems, problem => problem.Contains("clock", StringComparison.Ordinal));
        }

        async Task<IEnumerable<string?>> WarningsAsync(string stream) =>
            (await Child.RunAsync(Repository.EdgeNode, "verify", board.Files[stream], "--network", network.File, "--json")).Expect().Json["warnings"]!.AsArray().Select(warning => (string?)warning!["kind"]);

        Assert.Matches("3h.* ahead of the chain's", Assert.Single(await AnchorAsync(3.5, false, "ahead")));
        Assert.Matches("at least 3h.* ahead of the chain's", await AfterRestartAsync(3.5));
        Assert.Matches("3h.* behind the chain's", Assert.Single(await AnchorAsync(-3.5, false, "behind")));
        Assert.Matches("at least 3h.* behind the chain's", await AfterRestartAsync(-3.5));
        Assert.Empty(await AnchorAsync(0, true, "right"));

        Assert.Equal(["datedAfterAnchor", "unsyncedClock"], await WarningsAsync("ahead"));
        Assert.Equal(["unsyncedClock", "longLag"], await WarningsAsync("behind"));
        Assert.Empty(await WarningsAsync("right"));
    }

    public void Dispose() => board.Dispose();
}
