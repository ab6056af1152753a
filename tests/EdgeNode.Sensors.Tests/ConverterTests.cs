namespace EdgeNode.Sensors.Tests;

public sealed class ConverterTests : IDisposable
{
    private readonly Board board = new();

    // The first row is the datasheet's design example, and the shunt counts of the next are from its table of formats.
    [Theory]
    [InlineData(0.002, 0x07D0, 0x5D98, "voltage 11.980 V, current 10.000 A, power 119.800 W")]
    [InlineData(0.1, 0xE0C0, 0x5D98, "voltage 11.980 V, current -0.8000 A, power -9.5840 W")]
    [InlineData(0.1, 0xFFFF, (6_000 << 3) | 2, "voltage 24.000 V, current -0.0001 A, power -0.0024 W")]
    [InlineData(0.1, 0x7D00, 0x5D98, "voltage 11.980 V, current failed, power failed ! The shunt has 320 mV or more")]
    [InlineData(0.1, 0x8300, 0x5D98, "voltage 11.980 V, current failed, power failed ! The shunt has 320 mV or more")]
    [InlineData(0.1, 0x07D0, 8_000 << 3, "voltage failed, current 0.2000 A, power failed ! It gives voltage as 32.000")]
    public async Task An_INA219_keeps_the_signs_that_its_binding_loses(double ohms, int shunt, int bus, string expected)
    {
        board.Attach(0x40, SimulatedConverter.Ina219(shunt, bus));
        Begins(expected, await board.ReadOnceAsync("ina219", "shunt_ohms", ohms));
    }

    [Fact]
    public async Task An_INA226_is_not_read_with_an_INA219s_scales()
    {
        board.Attach(0x40, SimulatedConverter.Ina219(0x07D0, 0x2570, configurationAfterReset: 0x4127));
        Begins("voltage failed, current failed, power failed ! The chip is no INA219", await board.ReadOnceAsync("ina219"));
    }

    // One count is the datasheet's size of the lowest bit: 125 µV, 187.5 µV and 7.8125 µV.
    [Theory]
    [InlineData(4.096, "a0 0.000125 V, a1 1.500000 V, a0-a1 -1.499875 V, a2-a3 0.250000 V")]
    [InlineData(6.144, "a0 0.0001875 V, a1 1.5000000 V, a0-a1 -1.4998125 V, a2-a3 0.2499375 V")]
    [InlineData(0.256, "a0 0.0001953125 V, a1 failed, a0-a1 failed, a2-a3 0.2500000000 V ! Its input a1 is at or beyond the end of its range.")]
    public async Task An_ADS1115_gives_each_input_exactly_and_no_clipped_count(double fullScale, string expected)
    {
        board.Attach(0x48, SimulatedConverter.Ads1115(() => [0.0002m, 1.5m, 0.75m, 0.5m]));
        Begins(expected, await board.ReadOnceAsync("ads1115", "full_scale", fullScale, "inputs", new[] { "a0", "a1", "a0-a1", "a2-a3" }));
    }

    [Fact]
    public async Task An_ADS1115_converts_afresh_for_each_read_and_a_restart_is_not_zero_volts()
    {
        decimal[]? volts = [1, 0, 0, 0];
        board.Attach(0x48, SimulatedConverter.Ads1115(() => volts));
        await using SensorReader reader = board.Open("ads1115");
        Assert.Equal("a0 1.000000 V", await reader.NextAsync());

        volts = [2, 0, 0, 0];
        Assert.Equal("a0 2.000000 V", await reader.NextAsync());
        volts = null;
        Begins("a0 failed ! It has restarted", await reader.NextAsync());
    }

    [Fact]
    public async Task An_MCP3008_gives_counts_as_1024ths_of_the_reference_and_fails_when_clipped_or_absent()
    {
        board.Spi = new SimulatedMcp3008(512, 1, 0, 0, 0, 1022, 0, 1023);
        await using SensorReader reader = board.Open("mcp3008", "reference", 4.096, "inputs", new[] { "a0", "a1", "a5", "a7" });
        Begins("a0 2.0480 V, a1 0.0040 V, a5 4.0880 V, a7 failed ! Its input a7 is at", await reader.NextAsync());

        ((SimulatedMcp3008)board.Spi).IsPlugged = false;
        Begins("a0 failed, a1 failed, a5 failed, a7 failed ! It does not answer", await reader.NextAsync());
    }

    // A loop of 4 to 20 mA across 150 Ω, for 0 to 200 cm. A broken loop has no current.
    [Theory]
    [InlineData(1.8, "level 100.0 cm")]
    [InlineData(0.6, "level 0.0 cm")]
    [InlineData(0, "level failed ! Its level is -50.000000000, which is below 'min'.")]
    [InlineData(3.3, "level failed ! Its level is 224.998900000, which is above 'max'.")]
    public async Task A_channel_is_scaled_named_rounded_and_bounded(double volts, string expected)
    {
        board.Attach(0x48, SimulatedConverter.Ads1115(() => [(decimal)volts, 0, 0, 0]));
        object level = Board.Table("name", "level", "unit", "cm", "scale", 83.333, "offset", -50, "precision", 1, "min", -1, "max", 201);
        Begins(expected, await board.ReadOnceAsync("ads1115", "channels", Board.Table("a0", level)));
    }

    [Fact]
    public async Task A_scaled_value_is_exact_and_no_longer_in_volts_and_an_ignored_channel_brings_no_fault()
    {
        board.Spi = new SimulatedMcp3008(100, 1023);
        object channels = Board.Table("a0", Board.Table("scale", 0.1, "offset", 0.2));
        Assert.Equal("a0 0.23223", await board.ReadOnceAsync("mcp3008", "inputs", new[] { "a0", "a1" }, "ignore", "a1", "channels", channels));
    }

    public void Dispose() => board.Dispose();
}
