namespace EdgeNode.Sensors.Tests;

public sealed class ScanTests : IDisposable
{
    private readonly Board board = new();

    [Fact]
    public void Chips_that_share_addresses_are_told_apart_and_strangers_are_left_out()
    {
        board.Attach(0x44, SimulatedSensirion.Sht3x());
        board.Attach(0x45, SimulatedConverter.Ina219(0, 0));
        board.Attach(0x46, SimulatedSensirion.Sht4x());
        board.Attach(0x48, SimulatedConverter.Ina219(0, 0));
        board.Attach(0x49, SimulatedConverter.Ads1115(() => null));
        board.Attach(0x4A, SimulatedConverter.Ina219(0, 0, configurationAfterReset: 0x4127));
        board.Attach(0x76, SimulatedBosch.Bmp280());
        board.Attach(0x77, SimulatedBosch.Bmp280(id: 0x55));

        Assert.Equal(["bmp280 76", "ina219 45", "ina219-2 48", "ads1115 49", "sht4x 46", "sht3x 44"], Found(new Scan(board.Machine, [], [])));
        Assert.Equal(0, board.OpenDevices);
    }

    [Fact]
    public async Task Nothing_is_sent_to_a_chip_that_is_in_use_or_the_kernels_nor_on_a_bus_that_is_not_for_sensors()
    {
        board.Attach(0x76, new Untouchable());
        board.Attach(0x77, new Untouchable());
        board.Sys("bus/i2c/devices/1-0077", "driver", "");
        board.Files.Write("dev/i2c-20", "");
        board.Files.Write("dev/i2c-0", "");
        board.Sys("class/i2c-dev/i2c-0", "name", "SMBus I801 adapter at efa0");

        Assert.Empty(Found(new Scan(board.Machine, ["I2C bus 1, address 0x76"], [])));
        Has("! A driver in the kernel holds this address.", await board.ReadOnceAsync("bme280", "address", 0x77));
    }

    [Fact]
    public async Task A_chip_is_kept_from_a_second_reader_that_knows_nothing_of_the_first()
    {
        board.Attach(0x40, SimulatedConverter.Ina219(0, 0));
        board.Attach(0x41, SimulatedConverter.Ina219(0, 0));
        await using (SensorReader first = board.Open("ina219"))
        {
            await first.NextAsync();
            var scan = new Scan(board.Machine, [], []);
            Assert.Equal(["ina219 41"], Found(scan));
            Assert.Contains("I2C bus 1, address 0x40: Another edgenode is using this address.", scan.Faults.Select(fault => fault.What));
            Has("! Another edgenode is using this address.", await board.ReadOnceAsync("ina219"));
        }

        await Wait.UntilAsync(async () => (await board.ReadOnceAsync("ina219")).StartsWith("voltage 0.000 V", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("sht4x", "dev/i2c-1", "I2C bus 1 is off", "sudo raspi-config nonint do_i2c 0")]
    [InlineData("mcp3008", "dev/spidev0.0", "SPI bus 0 is off", "sudo raspi-config nonint do_spi 0")]
    [InlineData("ds18b20", "sys/bus/w1", "1-Wire is off", "sudo raspi-config nonint do_onewire 0")]
    public async Task A_missing_bus_is_named_with_the_command_that_mends_it(string type, string missing, string what, string command)
    {
        Directory.Move(board.Files[missing], board.Files["gone"]);
        Assert.Matches($"failed ! {what}: there is no .*Run '{command}'", await board.ReadOnceAsync(type));
    }

    [Fact]
    public async Task A_bus_that_is_on_and_has_no_device_file_lacks_its_module()
    {
        File.Delete(board.Files["dev/i2c-1"]);
        board.Sys("bus/i2c/devices/i2c-1", "name", "bcm2835 (i2c@7e804000)");
        Has("sudo modprobe i2c-dev", await board.ReadOnceAsync("sht4x"));
    }

    public void Dispose() => board.Dispose();

    private static IEnumerable<string> Found(Scan scan) => scan.Sensors.Select(found => $"{found.Keys[1].Value} {found.Keys[3].Value:x2}");

    private sealed class Untouchable : Chip
    {
        public override void Write(ReadOnlySpan<byte> bytes) => Assert.Fail("The chip was written to.");

        public override void Read(Span<byte> bytes) => Assert.Fail("The chip was read.");
    }
}
