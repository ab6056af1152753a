namespace EdgeNode.Sensors.Tests;

public sealed class KernelTests : IDisposable
{
    private const string Id = "28-0316a2795bff";

    private readonly Board board = new();

    // The first rows are from the datasheet's table of temperatures.
    [Theory]
    [InlineData("d0 07 4b 46 7f ff 10 10 55", "YES", "temperature 125.0000 °C")]
    [InlineData("91 01 4b 46 7f ff 0f 10 25", "YES", "temperature 25.0625 °C")]
    [InlineData("00 00 4b 46 7f ff 10 10 69", "YES", "temperature 0.0000 °C")]
    [InlineData("5e ff 4b 46 7f ff 02 10 b6", "YES", "temperature -10.1250 °C")]
    [InlineData("90 fc 4b 46 7f ff 10 10 ee", "YES", "temperature -55.0000 °C")]
    [InlineData("50 05 4b 46 7f ff 10 10 bd", "YES", "temperature 85.0000 °C")]
    [InlineData("97 01 4b 46 1f ff 09 10 00", "YES", "temperature 25.0000 °C")]
    [InlineData("50 05 4b 46 7f ff 0c 10 1c", "YES", "temperature failed ! It lost power")]
    [InlineData("00 00 00 00 00 00 00 00 00", "YES", "temperature failed ! Its answer is all zeros")]
    [InlineData("ff 07 4b 46 7f ff 01 10 2f", "YES", "temperature failed ! It gives temperature as 127.9375")]
    [InlineData("91 01 4b 46 7f ff 0f 10 00", "NO", "temperature failed ! Its answer fails its checksum.")]
    [InlineData("91 01 4b", "YES", "temperature failed ! The kernel's file for it cannot be understood.")]
    public async Task A_DS18B20_is_read_from_its_scratchpad(string scratchpad, string verdict, string expected)
    {
        board.Probe1Wire(Id, scratchpad, verdict);
        Begins(expected, await board.ReadOnceAsync("ds18b20"));
    }

    [Fact]
    public async Task Among_several_probes_only_an_id_chooses()
    {
        board.Probe1Wire(Id, "91 01 4b 46 7f ff 0f 10 25");
        board.Probe1Wire("28-000000000001", "5e ff 4b 46 7f ff 02 10 b6");
        Assert.Equal("temperature 25.0625 °C", await board.ReadOnceAsync("ds18b20", "id", Id));
        Has("! The 1-Wire bus has several probes", await board.ReadOnceAsync("ds18b20"));
        Has("! It is not on the 1-Wire bus", await board.ReadOnceAsync("ds18b20", "id", "28-000000000002"));
    }

    [Fact]
    public async Task A_DHT22_is_read_through_the_kernel_and_one_channel_can_fail_alone()
    {
        board.Sys("bus/iio/devices/iio:device0", "name", "dht11@16", "in_temp_input", "-4300", "in_humidityrelative_input", "61200");
        await using SensorReader reader = board.Open("iio", "name", "dht11");
        Assert.Equal("temperature -4.300 °C, humidity 61.200 %", await reader.NextAsync());

        board.Sys("bus/iio/devices/iio:device0", "in_temp_input", "");
        Begins("temperature failed, humidity 61.200 % ! Its temperature cannot be read", await reader.NextAsync());
    }

    [Theory]
    [InlineData("in_pressure_input 101.325", "pressure 1013.250 hPa")]
    [InlineData("in_power_input 1500", "power 1.500 W")]
    [InlineData("in_temp_raw 26000 in_temp_offset -17500.000000 in_temp_scale 2.500000000", "temperature 21.2500 °C")]
    [InlineData("in_voltage0_raw 800 in_voltage1_raw 800 in_voltage_scale 0.125 in_voltage1_scale 2", "voltage0 0.100000 V, voltage1 1.600 V")]
    [InlineData("in_voltage0-voltage1_raw -8 in_voltage-voltage_scale 0.5 in_voltage_scale 9", "voltage0-voltage1 -0.0040 V")]
    [InlineData("in_accel_x_raw 100 in_accel_scale 0.009576 in_accel_offset 1", "accel_x 0.967176 m/s²")]
    [InlineData("in_concentration_co2_raw 612 in_concentration_co2_scale 0.0001", "concentration_co2 612.0000 ppm")]
    [InlineData("in_temp_input 20500 in_temp_raw 7 in_temp_scale 3", "temperature 20.500 °C")]
    [InlineData("in_voltage0_raw 800 in_proximity_raw 7", "voltage0 800, proximity 7")]
    public async Task An_IIO_input_is_its_raw_count_plus_offset_times_scale(string files, string expected)
    {
        board.Sys("bus/iio/devices/iio:device3", ["name", "chip", .. files.Split(' ')]);
        Assert.Equal(expected, await board.ReadOnceAsync("iio", "name", "chip"));
    }

    [Theory]
    [InlineData("bme680", "in_humidityrelative_input 45.123000000", "humidity 45.123 %")]
    [InlineData("bme680", "in_humidityrelative_input 45123", "humidity 45.123 %")]
    [InlineData("bme680", "in_pressure_input 1006.530000000", "pressure 1006.530 hPa")]
    [InlineData("bme680", "in_pressure_input 100.653", "pressure 1006.530 hPa")]
    [InlineData("bme680", "in_temp_input 21500", "temperature 21.500 °C")]
    [InlineData("1-0040", "in_humidityrelative_raw 32768 in_humidityrelative_scale 0.001525878", "humidity 49.999970304 %")]
    [InlineData("hts221", "in_temp_raw 100 in_temp_offset 1200 in_temp_scale 0.015625000", "temperature 20.3125 °C")]
    [InlineData("hdc3020", "in_temp_raw 24852 in_temp_offset -16852 in_temp_scale 0.002670288", "temperature 21.362304 °C")]
    [InlineData("hdc3020", "in_temp_raw 24852 in_temp_offset -16852 in_temp_scale 2.670288", "temperature 21.362304000 °C")]
    [InlineData("other", "in_temp_raw 1 in_temp_scale 62.5", "temperature 0.0625 °C")]
    [InlineData("other", "in_humidityrelative_input 45.1", "humidity failed ! Its humidity cannot be read: the driver gives 45.1, which is implausible")]
    [InlineData("other", "in_humidityrelative_input 4193085", "humidity failed")]
    [InlineData("other", "in_temp_input 21.5", "temperature failed")]
    [InlineData("other", "in_temp_raw 2150 in_temp_scale 0.01", "temperature failed")]
    [InlineData("bmp280", "in_pressure_input 100653", "pressure failed")]
    public async Task A_driver_that_is_known_for_a_wrong_unit_is_corrected_and_any_other_implausible_unit_is_a_fault(string name, string files, string expected)
    {
        board.Sys("bus/iio/devices/iio:device0", ["name", name, .. files.Split(' ')]);
        Begins(expected, await board.ReadOnceAsync("iio", "name", name));
    }

    [Fact]
    public async Task An_empty_1_Wire_file_is_named_as_the_bad_checksum_that_it_stands_for()
    {
        board.Files.Write("sys/bus/w1/devices/28-0316a2795bff/w1_slave", "");
        Begins("temperature failed ! Its answer fails its checksum", await board.ReadOnceAsync("ds18b20"));
    }

    [Fact]
    public async Task Hwmon_has_its_own_units_and_a_flagged_or_missing_input_fails()
    {
        board.Sys("class/hwmon/hwmon1", "name psu temp1_input 41250 in0_input 5012 curr1_input -350 power1_input 1754200 fan1_input 2400 temp2_input 127000 temp2_fault 1".Split(' '));
        Begins(
            "temperature1 41.250 °C, temperature2 failed, voltage0 5.012 V, current1 -0.350 A, power1 1.754200 W, fan1 2400 rpm ! Its temperature2 cannot be read: the driver reports a fault.",
            await board.ReadOnceAsync("hwmon", "name", "psu"));
        Begins("fan1 2400 rpm, fan2 failed", await board.ReadOnceAsync("hwmon", "name", "psu", "inputs", new[] { "fan1", "fan2" }));
    }

    [Fact]
    public async Task An_input_whose_read_gives_an_error_as_a_disabled_one_does_fails_alone()
    {
        board.Sys("class/hwmon/hwmon0", "name", "psu", "in0_input", "5012");
        File.CreateSymbolicLink(board.Files["sys/class/hwmon/hwmon0/in1_input"], board.Files["dev"]);
        Begins("voltage0 5.012 V, voltage1 failed ! Its voltage1 cannot be read", await board.ReadOnceAsync("hwmon", "name", "psu"));
    }

    [Fact]
    public async Task A_device_is_followed_by_its_name_when_the_numbers_change()
    {
        board.Sys("class/hwmon/hwmon0", "name", "fridge", "temp1_input", "4000");
        board.Sys("class/hwmon/hwmon1", "name", "cpu", "temp1_input", "55000");
        await using SensorReader reader = board.Open("hwmon", "name", "fridge");
        Assert.Equal("temperature1 4.000 °C", await reader.NextAsync());

        board.Sys("class/hwmon/hwmon0", "name", "cpu", "temp1_input", "55000");
        board.Sys("class/hwmon/hwmon1", "name", "fridge", "temp1_input", "4500");
        Begins("temperature1 failed ! The device has gone.", await reader.NextAsync());
        Assert.Equal("temperature1 4.500 °C", await reader.NextAsync());
    }

    [Fact]
    public async Task Devices_of_one_name_are_told_apart_by_label_or_by_what_they_hang_on_and_never_guessed()
    {
        Directory.CreateDirectory(board.Files["sys/class/hwmon"]);
        foreach ((int number, string label) in new[] { (8, "top"), (9, "bottom") })
        {
            board.Sys($"devices/i2c-1/1-004{number}/hwmon/hwmon{number}", "name", "lm75", "label", label, "temp1_input", $"{number}000");
            Directory.CreateSymbolicLink(board.Files[$"sys/class/hwmon/hwmon{number}"], $"../../devices/i2c-1/1-004{number}/hwmon/hwmon{number}");
        }

        Assert.Equal("temperature1 9.000 °C", await board.ReadOnceAsync("hwmon", "label", "bottom"));
        Assert.Equal("temperature1 8.000 °C", await board.ReadOnceAsync("hwmon", "name", "lm75", "device", "1-0048"));
        Begins("temperature1 failed ! 2 devices match.", await board.ReadOnceAsync("hwmon", "name", "lm75", "inputs", "temperature1"));
    }

    [Theory]
    [InlineData("48312", "temperature 48.312 °C")]
    [InlineData("-274000", "temperature failed")]
    public async Task A_thermal_zone_is_chosen_by_its_type_and_the_first_is_the_systems(string millidegrees, string expected)
    {
        board.Sys("class/thermal/thermal_zone0", "type", "cpu-thermal", "temp", millidegrees);
        board.Files.Write("proc/loadavg", "0.10 0.20 0.30 1/99 1234\n");
        board.Files.Write("proc/meminfo", "MemTotal:         427072 kB\nMemFree:          100000 kB\nMemAvailable:     301234 kB\n");
        Begins(expected, await board.ReadOnceAsync("thermal", "name", "cpu-thermal"));
        Begins($"load 0.10, memory_available 301234 kB, {expected}", await board.ReadOnceAsync("system"));
    }

    public void Dispose() => board.Dispose();
}
