namespace EdgeNode.Sensors.Tests;

public sealed class ClimateChipTests : IDisposable
{
    private const string BadChecksum = "temperature failed, humidity failed ! Its answer fails its checksum.";

    private readonly Board board = new();

    [Fact]
    public void The_simulated_checksum_is_that_of_the_datasheets() => Assert.Equal([0xBE, 0xEF, 0x92], Chip.WithCrc(0xBE, 0xEF));

    [Theory]
    [InlineData("sht3x", 0xBEEF, 0xBEEF, "temperature 85.52 °C, humidity 74.58 %")]
    [InlineData("sht3x", 0x6666, 0x8000, "temperature 25.00 °C, humidity 50.00 %")]
    [InlineData("sht3x", 0x2000, 0xFFFF, "temperature -23.12 °C, humidity 100.00 %")]
    [InlineData("sht4x", 0xBEEF, 0xBEEF, "temperature 85.52 °C, humidity 87.23 %")]
    [InlineData("sht4x", 0x6666, 0xFFFF, "temperature 25.00 °C, humidity 100.00 %")]
    [InlineData("sht4x", 0x0000, 0x8000, "temperature failed, humidity 56.50 % ! It gives temperature as -45.00, outside its range of -40 to 125 °C.")]
    public async Task An_SHT_follows_its_datasheets_formulas_to_two_decimals(string type, int temperature, int humidity, string expected)
    {
        AttachSht(type, temperature, humidity);
        Begins(expected, await board.ReadOnceAsync(type));
    }

    [Theory]
    [InlineData("sht3x", 0)]
    [InlineData("sht3x", 4)]
    [InlineData("sht4x", 0)]
    [InlineData("sht4x", 4)]
    public async Task After_a_bad_checksum_an_SHT_does_not_repeat_its_previous_value(string type, int spoiledByte)
    {
        SimulatedSensirion chip = AttachSht(type, 0x6666, 0x8000);
        await using SensorReader reader = board.Open(type);
        Begins("temperature 25.00", await reader.NextAsync());

        (chip.Words, chip.SpoiledByte) = ([0xBEEF, 0x8000], spoiledByte);
        Begins(BadChecksum, await reader.NextAsync());
        chip.SpoiledByte = null;
        Begins("temperature 85.52", await reader.NextAsync());
    }

    [Fact]
    public async Task An_AHT20_is_calibrated_and_read_and_its_checksum_and_status_are_checked()
    {
        const string Expected = "temperature 21.88 °C, humidity 43.75 %";
        SimulatedAht20 chip = board.Attach(0x38, new SimulatedAht20(0x70000, 0x5C000));
        await using SensorReader reader = board.Open("aht20");
        Assert.Equal(Expected, await reader.NextAsync());

        chip.LosePower();
        Begins("temperature failed, humidity failed ! It has restarted", await reader.NextAsync());
        chip.IsSpoiled = true;
        Begins(BadChecksum, await reader.NextAsync());
        (chip.IsSpoiled, chip.ReadsWhileMeasuring) = (false, int.MaxValue);
        Begins("temperature failed, humidity failed ! It stays busy.", await reader.NextAsync());
        chip.ReadsWhileMeasuring = 2;
        Assert.Equal(Expected, await reader.NextAsync());
    }

    [Fact]
    public async Task An_SCD4x_gives_the_datasheets_example_and_neither_a_spoiled_answer_nor_zero_CO2()
    {
        // Each first read takes the chip's five seconds, so the three are read side by side.
        board.Attach(0x62, SimulatedSensirion.Scd4x(0x01F4, 0x6667, 0x5EB9));
        board.Attach(0x63, SimulatedSensirion.Scd4x(0x01F4, 0x6667, 0x5EB9)).SpoiledByte = 1;
        board.Attach(0x64, SimulatedSensirion.Scd4x(0, 0x6667, 0x5EB9));
        string[] read = await Task.WhenAll(board.ReadOnceAsync("scd4x"), board.ReadOnceAsync("scd4x", "address", 0x63), board.ReadOnceAsync("scd4x", "address", 0x64));

        Assert.Equal("co2 500 ppm, temperature 25.00 °C, humidity 37.00 %", read[0]);
        Begins($"co2 failed, {BadChecksum}", read[1]);
        Begins("co2 failed, temperature 25.00 °C", read[2]);
    }

    [Fact]
    public async Task A_BH1750_gives_the_datasheets_example_and_neither_the_light_before_nor_a_saturated_count()
    {
        SimulatedBh1750 chip = board.Attach(0x23, new SimulatedBh1750(0b1000_0011_1001_0000));
        await using SensorReader reader = board.Open("bh1750");
        Assert.Equal("illuminance 28067 lx", await reader.NextAsync());

        chip.Count = 0b1_0001_0000;
        Assert.Equal("illuminance 227 lx", await reader.NextAsync());
        chip.Count = 0xFFFF;
        Begins("illuminance failed", await reader.NextAsync());
    }

    public void Dispose() => board.Dispose();

    private SimulatedSensirion AttachSht(string type, params int[] words) => board.Attach(0x44, type == "sht3x" ? SimulatedSensirion.Sht3x(words) : SimulatedSensirion.Sht4x(words));
}
