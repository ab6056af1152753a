using System.Device.Gpio;
using EdgeNode.Core;
using EdgeNode.Sensors.Pins;
using Microsoft.Extensions.Time.Testing;

namespace EdgeNode.Sensors.Tests;

public sealed class PinTests : IDisposable
{
    private readonly Board board = new();
    private readonly FakeTimeProvider time = SteppingClock.Fake();

    private static SettingsTable Meter =>
        Board.Table("type", "pulse", "pin", 27, "timeout", "1h", "channels", Board.Table("total", Board.Table("name", "energy", "unit", "kWh", "scale", 0.001, "offset", 1200)));

    [Fact]
    public async Task A_door_is_recorded_when_it_has_settled_and_a_spike_is_not()
    {
        long began = UnixNanos.From(time.GetUtcNow());
        await using RunningNode node = RunningNode.With(board, time, Board.Table("type", "contact", "pin", 17, "every", "1m", "timeout", "1h"));
        await node.ReadingsAsync("contact", 1);
        Assert.Equal((17, PinMode.InputPullUp), board.Gpio.Opened);

        Toggle(49, 1000, 2, 3, 50);
        await node.ReadingsAsync("contact", 2);
        Toggle(1, 1, 50);
        await node.ReadingsAsync("contact", 3);
        time.Advance(TimeSpan.FromMilliseconds(60_000 - 1156));

        Assert.Equal(
            ["0 closed false", "1104 closed true", "1156 closed false", "60000 closed false"],
            (await node.ReadingsAsync("contact", 4)).Select(reading => $"{(reading.TimeNanos - began) / UnixNanos.PerMillisecond} {reading.Show()}"));
    }

    [Fact]
    public async Task Changes_wait_their_turn_up_to_a_limit_and_then_the_loss_is_recorded()
    {
        await using SensorReader reader = Open("contact", "pin", 17);
        await reader.NextAsync();
        Toggle(50, 50, 50);
        Assert.Equal(["closed true", "closed false", "closed true", "closed true"], [await reader.NextAsync(), await reader.NextAsync(), await reader.NextAsync(), await reader.NextAsync()]);

        Toggle([.. Enumerable.Repeat(50, Contact.MaxWaitingChanges + 1)]);
        Begins("closed failed ! It changed faster", await reader.NextAsync());
        Assert.Equal("closed false", await reader.NextAsync());
    }

    [Fact]
    public async Task An_edge_that_was_missed_is_made_up_for_after_the_next_read()
    {
        await using SensorReader reader = Open("contact", "pin", 17, "pull", "down");
        Assert.Equal("closed true", await reader.NextAsync());
        board.Gpio.Set(high: false, silently: true);
        await reader.NextAsync();
        time.Advance(TimeSpan.FromMilliseconds(50));
        Assert.Equal("closed false", await reader.NextAsync());
    }

    [Fact]
    public async Task The_count_survives_a_stop_between_reads_a_run_of_failed_reads_and_a_clock_set_back()
    {
        await using (RunningNode first = RunningNode.With(board, time, Meter))
        {
            Assert.Equal("pulses 0, energy 1200.000 kWh", (await first.ReadingsAsync("pulse", 1))[0].Show());
            Toggle(1, 1, 30, 1, 1, 100, 30, 100, 4, 100, 30, 100);
        }

        board.Gpio.HasGone = true;
        await using (RunningNode second = RunningNode.With(board, time, Meter))
        {
            Assert.Equal("pulses failed, energy failed", (await second.ReadingsAsync("pulse", 1))[0].Show());
        }

        board.Gpio.HasGone = false;
        foreach (string expected in new[] { "pulses 3, energy 1200.003 kWh", "pulses 4, energy 1200.004 kWh" })
        {
            await using RunningNode later = RunningNode.With(board, new SteppingClock(time) { Step = TimeSpan.FromDays(-1) }, Meter);
            Assert.Equal(expected, (await later.ReadingsAsync("pulse", 1))[0].Show());
            Toggle(30, 100);
        }
    }

    [Fact]
    public async Task The_count_survives_a_fault_of_the_line()
    {
        await using SensorReader reader = Open("pulse", "pin", 27);
        await reader.NextAsync();
        Toggle(30, 100, 30, 100);
        board.Gpio.HasGone = true;
        Begins("pulses failed", await reader.NextAsync());
        Assert.Null(board.Gpio.Opened);

        board.Gpio.HasGone = false;
        Assert.Equal("pulses 2, total 2", await reader.NextAsync());
    }

    [Theory]
    [InlineData(0, 10)]
    [InlineData(4, 0)]
    public async Task The_header_of_a_Pi_5_is_found_whatever_its_number(int header, int other)
    {
        board.AddGpioChip(other, "brcm,bcm7445-gpio\0brcm,brcmstb-gpio");
        board.AddGpioChip(header, "raspberrypi,rp1-gpio");
        Assert.Equal("closed false", await board.ReadOnceAsync("contact", "pin", 17));
        Assert.Equal(header, board.GpioChipOpened);
    }

    [Fact]
    public async Task On_another_board_no_chip_is_guessed()
    {
        board.AddGpioChip(0, "rockchip,gpio-bank");
        Has("! This machine has no Raspberry Pi header. Set 'chip'", await board.ReadOnceAsync("contact", "pin", 17));
        Assert.Equal("closed false", await board.ReadOnceAsync("contact", "pin", 17, "chip", 0));
        Has("! Its GPIO chip has only 54 lines.", await board.ReadOnceAsync("contact", "pin", 54, "chip", 0));
    }

    public void Dispose() => board.Dispose();

    private SensorReader Open(string type, params object[] keys) => new(Board.Source(type, keys), new SensorContext(board.Machine, new DeviceClock(time, () => true)));

    /// <summary>Flips the line, and lets it rest, for each count of milliseconds.</summary>
    private void Toggle(params int[] rests)
    {
        foreach (int rest in rests)
        {
            board.Gpio.Set(!board.Gpio.IsHigh);
            time.Advance(TimeSpan.FromMilliseconds(rest));
        }
    }
}
