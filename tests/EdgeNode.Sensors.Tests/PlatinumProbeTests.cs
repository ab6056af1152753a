namespace EdgeNode.Sensors.Tests;

public sealed class PlatinumProbeTests : IDisposable
{
    private readonly Board board = new();

    // The resistances are those of IEC 60751's formula. One count is 0.034 °C.
    [Theory]
    [InlineData("pt100", 100, 0)]
    [InlineData("pt100", 101.9527, 5)]
    [InlineData("pt100", 138.5055, 100)]
    [InlineData("pt100", 68.3254, -80)]
    [InlineData("pt1000", 921.599, -20)]
    public async Task A_resistance_is_read_as_its_temperature_and_the_bias_is_left_off(string probe, decimal ohms, double celsius)
    {
        var chip = new SimulatedMax31865(ohms, probe == "pt100" ? 430 : 4300);
        board.Spi = chip;
        await using SensorReader reader = board.Open("max31865", "probe", probe, "wires", 3);
        Assert.Equal(celsius, (await reader.ReadAsync(TestContext.Current.CancellationToken)).Readings[0].Fields[0].Value.ToDouble(), tolerance: 0.03);
        Assert.Equal(0x11, chip.Configuration);
    }

    [Theory]
    [InlineData(1e6, 0, null, "It reports a fault: the resistance is too high")]
    [InlineData(100, 0x08, null, "It reports a fault: RTDIN- is too low")]
    [InlineData(100, 0x14, null, "It reports a fault: REFIN- is too low, as from a broken FORCE wire; an input has")]
    [InlineData(0, 0, null, "It gives temperature as -242.02, outside its range")]
    [InlineData(100, 0, 0x00, "It does not answer")]
    [InlineData(100, 0, 0xFF, "It does not answer")]
    public async Task A_fault_bit_a_short_circuit_and_a_missing_chip_are_failed_reads(decimal ohms, int wiring, int? unplugged, string expected)
    {
        board.Spi = new SimulatedMax31865(ohms) { Wiring = (byte)wiring, Unplugged = (byte?)unplugged };
        Begins($"temperature failed ! {expected}", await board.ReadOnceAsync("max31865"));
    }

    public void Dispose() => board.Dispose();
}
