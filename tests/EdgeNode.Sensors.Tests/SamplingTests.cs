using EdgeNode.Core;
using Microsoft.Extensions.Time.Testing;

namespace EdgeNode.Sensors.Tests;

public sealed class SamplingTests : IDisposable
{
    private readonly Board board = new();
    private readonly FakeTimeProvider time = SteppingClock.Fake();
    private readonly long beganNanos;

    public SamplingTests() => beganNanos = UnixNanos.From(time.GetUtcNow());

    [Fact]
    public async Task Late_reads_and_a_step_of_the_clock_do_not_move_those_that_follow_and_missed_ones_are_not_made_up()
    {
        var clock = new SteppingClock(time);
        board.Spi = new SimulatedMcp3008(1);
        await using RunningNode node = RunningNode.With(board, clock, Board.Table("type", "mcp3008", "every", "10s", "timeout", "1h"));
        await node.ReadingsAsync("mcp3008", 1);
        async Task<long> NextAsync(int count, params int[] seconds)
        {
            Array.ForEach(seconds, passed => time.Advance(TimeSpan.FromSeconds(passed)));
            return (long)SecondsSinceStart((await node.ReadingsAsync("mcp3008", count))[count - 1]);
        }

        Assert.Equal(13, await NextAsync(2, 9, 4));
        Assert.Equal(20, await NextAsync(3, 6, 1));
        Assert.Equal(75, await NextAsync(4, 55));
        clock.Step = TimeSpan.FromSeconds(-1003);
        Assert.Equal(80 - 1003, await NextAsync(5, 4, 1));
    }

    [Fact]
    public async Task A_sensor_that_hangs_in_the_kernel_fails_on_time_delays_no_other_and_its_late_answer_is_dropped()
    {
        using var hanging = new Hanging(SimulatedConverter.Ina219(0x07D0, 0x5D98));
        board.Attach(0x40, hanging);
        board.Spi = new SimulatedMcp3008(1);
        var clock = new SteppingClock(time);
        await using RunningNode node = RunningNode.With(board, clock, Board.Table("type", "ina219", "timeout", "7s"), Board.Table("type", "mcp3008", "every", "1s", "timeout", "1h"));
        await Wait.UntilAsync(() => clock.Timers.Contains(TimeSpan.FromSeconds(7)));
        for (int second = 1; second <= 20; second++)
        {
            await node.ReadingsAsync("mcp3008", second);
            time.Advance(TimeSpan.FromSeconds(1));
            await node.ReadingsAsync("ina219", second switch { < 7 => 0, < 10 => 1, < 20 => 2, _ => 3 });
        }

        Assert.Equal(Enumerable.Range(0, 21).Select(second => (double)second), (await node.ReadingsAsync("mcp3008", 21)).Select(SecondsSinceStart));
        Assert.Equal([7, 10, 20], (await node.ReadingsAsync("ina219", 3)).Select(SecondsSinceStart));
        Assert.Contains("Sensor 'ina219' (I2C bus 1, address 0x40): It has not answered within 7s.", node.Problems);

        hanging.Release();
        List<Reading> readings = [];
        await Wait.UntilAsync(async () =>
        {
            time.Advance(TimeSpan.FromSeconds(10));
            readings = await node.ReadingsAsync("ina219", Math.Max(readings.Count, 3) + 1);
            return readings[^1].Show() != "voltage failed, current failed, power failed";
        });
        Assert.Equal("voltage 11.980 V, current 0.2000 A, power 2.3960 W", readings[^1].Show());
        Assert.All(readings.Skip(1), reading => Assert.Equal(0, SecondsSinceStart(reading) % 10));
    }

    [Fact]
    public async Task A_sensor_that_comes_and_goes_is_in_the_record_and_the_status_each_time_and_in_the_log_once()
    {
        await using RunningNode node = RunningNode.With(board, time, Board.Table("type", "sht4x", "stream", "room", "timeout", "1h"));
        for (int read = 1; read <= 5; read++)
        {
            bool isPlugged = read % 2 == 0;
            Begins(isPlugged ? "temperature 25.00" : "temperature failed", (await node.ReadingsAsync("room", read))[^1].Show());
            await Wait.UntilAsync(() => node.Problems.Exists(problem => problem.StartsWith("Sensor 'room'", StringComparison.Ordinal)) != isPlugged);
            if (isPlugged)
            {
                board.Chips.TryRemove(0x44, out _);
            }
            else
            {
                board.Attach(0x44, SimulatedSensirion.Sht4x(0x6666, 0x8000));
            }

            time.Advance(TimeSpan.FromSeconds(read < 5 ? 10 : 0));
        }

        Assert.Equal(3, node.Node.Runner.GetStatus().Facts.Sensors![0].FailedReads);
        Assert.Collection(node.Logged, line => Begins("Sensor 'room' (I2C bus 1, address 0x44): It does not answer", line), line => Assert.Equal("Sensor 'room' reads again.", line));
    }

    public void Dispose() => board.Dispose();

    private double SecondsSinceStart(Reading reading) => (reading.TimeNanos - beganNanos) / 1e9;

    private sealed class Hanging(Chip chip) : Chip, IDisposable
    {
        private readonly TaskCompletionSource released = new();

        public void Release() => released.TrySetResult();

        public override void Write(ReadOnlySpan<byte> bytes)
        {
            released.Task.Wait();
            chip.Write(bytes);
        }

        public override void Read(Span<byte> bytes) => chip.Read(bytes);

        public void Dispose() => Release();
    }
}
