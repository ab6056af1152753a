namespace EdgeNode.Sensors.Tests;

// Only the BMP280's datasheet has a worked example. The other numbers were computed apart, by the formulas of their datasheets.
public sealed class BoschTests : IDisposable
{
    private const string Example = "temperature 25.08 °C, pressure 1006.53 hPa";

    private readonly Board board = new();

    [Fact]
    public async Task A_BMP280_gives_the_datasheets_example()
    {
        board.Attach(0x77, SimulatedBosch.Bmp280());
        Assert.Equal(Example, await board.ReadOnceAsync("bmp280", "address", 0x77));
    }

    [Theory]
    [InlineData(50, "55.00")]
    [InlineData(-50, "56.75")]
    public async Task A_BME280_adds_humidity_whatever_the_sign_of_its_calibration(int h5, string humidity)
    {
        board.Attach(0x76, SimulatedBosch.Bme280(h5));
        Assert.Equal($"{Example}, humidity {humidity} %", await board.ReadOnceAsync("bme280"));
    }

    [Theory]
    [InlineData(1, "temperature 24.17 °C, pressure 1009.44 hPa, humidity 43.09 %, gas_resistance 232872 Ω")]
    [InlineData(-1, "temperature 24.17 °C, pressure 1003.03 hPa, humidity 43.09 %, gas_resistance 232764 Ω")]
    public async Task A_BME680_adds_gas_whatever_the_signs_of_its_calibration(int sign, string expected)
    {
        board.Attach(0x76, SimulatedBosch.Bme680(sign));
        Assert.Equal(expected, await board.ReadOnceAsync("bme680"));
    }

    [Fact]
    public async Task A_cold_heater_fails_the_gas_alone_and_a_BME688_gives_none()
    {
        SimulatedBosch chip = board.Attach(0x76, SimulatedBosch.Bme680());
        chip.HeaterIsStable = false;
        Has("humidity 43.09 %, gas_resistance failed ! Its heater", await board.ReadOnceAsync("bme680"));

        chip.Registers[0xF0] = 1;
        Assert.EndsWith("humidity 43.09 %", await board.ReadOnceAsync("bme680"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_BMP280_sold_as_a_BME280_is_read_as_what_it_is_and_said_to_be()
    {
        board.Attach(0x76, SimulatedBosch.Bmp280());
        Assert.Equal($"{Example} ? The chip is a BMP280, not a BME280, and measures no humidity. Set type = \"bmp280\".", await board.ReadOnceAsync("bme280"));
    }

    [Fact]
    public async Task Another_chips_id_is_a_failed_read()
    {
        board.Attach(0x76, SimulatedBosch.Bmp280(id: 0x55));
        Begins("temperature failed, pressure failed ! The chip's id is 0x55", await board.ReadOnceAsync("bmp280"));
    }

    [Theory]
    [InlineData("bmp280")]
    [InlineData("bme280")]
    [InlineData("bme680")]
    public async Task The_reset_values_after_a_dip_in_power_are_not_weather(string type)
    {
        SimulatedBosch chip = board.Attach(0x76, type switch { "bmp280" => SimulatedBosch.Bmp280(), "bme280" => SimulatedBosch.Bme280(), _ => SimulatedBosch.Bme680() });
        await using SensorReader reader = board.Open(type);
        string first = await reader.NextAsync();

        chip.LosePower();
        Assert.Matches(@"^(\w+ failed,? )+! It has restarted", await reader.NextAsync());
        Assert.Equal(first, await reader.NextAsync());
    }

    [Fact]
    public async Task A_temperature_out_of_range_fails_all_that_is_computed_from_it()
    {
        SimulatedBosch chip = board.Attach(0x76, SimulatedBosch.Bme280());
        chip.Counts = chip.Counts with { Temperature = 0xFFFFF };
        Assert.Matches(@"^temperature failed, pressure failed, humidity failed ! It gives temperature as 18\d\.\d\d, outside its range of -40 to 85 °C", await board.ReadOnceAsync("bme280"));
    }

    [Fact]
    public async Task An_unplugged_chip_fails_and_leaks_nothing_and_one_put_in_its_place_has_its_own_calibration()
    {
        board.Attach(0x76, SimulatedBosch.Bme280());
        await using SensorReader reader = board.Open("bme280");
        await reader.NextAsync();

        board.Chips.Clear();
        Begins("temperature failed, pressure failed, humidity failed ! It does not answer", await reader.NextAsync());
        Begins("temperature failed, pressure failed, humidity failed ! It does not answer", await reader.NextAsync());
        Assert.Equal(0, board.OpenDevices);

        board.Attach(0x76, SimulatedBosch.Bme280(h5: -50));
        Assert.Equal($"{Example}, humidity 56.75 %", await reader.NextAsync());
    }

    public void Dispose() => board.Dispose();
}
