using System.Text.Json.Nodes;

namespace EdgeNode.Sensors.Tests;

/// <summary>The drivers in the binary under test, which test.sh publishes with Native AOT, down to their system calls.</summary>
public sealed class BinaryTests : IDisposable
{
    /// <summary>What no scan finds, and a third Bosch chip, for which the two usual addresses leave no room.</summary>
    private const string Unfindable = """
        [[source]]
        type = "system"
        [[source]]
        type = "mcp3008"
        [[source]]
        type = "contact"
        pin = 17
        [[source]]
        type = "pulse"
        pin = 27
        [[source]]
        type = "exec"
        command = ["echo", "23.7225"]
        [[source]]
        type = "bmp280"
        address = 0x75

        """;

    /// <summary>The binary reads these in the next test, and in <see cref="ModbusTests"/>.</summary>
    private static readonly string[] ReadInOtherTests = ["max31865", "dsmr", "pms5003", "sds011", "modbus"];

    private readonly Board board = new();

    [Fact]
    public async Task What_a_scan_prints_is_a_configuration_with_which_every_driver_reads_its_chip()
    {
        AttachOneOfEach();
        using BoardServer server = await BoardServer.StartAsync(board);
        using Device device = await Device.CreateAsync(Unfindable);
        string found = (await server.ProbeAsync(device, "--scan")).Expect().Output;
        Has("# I2C bus 1, address 0x76\n[[source]]\ntype = \"bme280\"\nstream = \"bme280\"\nbus = 1\naddress = 0x76\n", found);
        device.Configure((Unfindable + found).Replace("[[source]]", "[[source]]\ntimeout = '2m'", StringComparison.Ordinal));
        Assert.Empty((await server.ProbeAsync(device, "--scan")).Expect().Output);

        JsonArray sensors = (await server.ProbeAsync(device, "--json")).Expect().Json["sensors"]!.AsArray();
        Assert.Equal(
            [
                "system 0.10 301234 48.312", "mcp3008 1.6500", "contact false", "pulse 0 0", "exec 23.7225", "bmp280 25.08 1006.53",
                "bme280 25.08 1006.53 56.75", "bme680 24.17 1003.03 43.09 232764", "ina219 24.000 -0.8000 -19.2000", "ads1115 1.500000",
                "sht4x 85.52 87.23", "sht3x 85.52 74.58", "aht20 21.88 43.75", "scd4x 500 25.00 37.00", "bh1750 28067",
                "ds18b20 25.0625", "iio -4.300 61.200", "hwmon 41.250", "thermal 48.312",
            ],
            sensors.Select(sensor => $"{sensor!["type"]} {Values(sensor)}"));
        Assert.Equal(SensorType.All.Select(type => type.Name).Except(ReadInOtherTests).Order(), sensors.Select(sensor => (string)sensor!["type"]!).Order());
        Assert.False(Directory.Exists(Path.Combine(device.Data, "store")));
    }

    [Fact]
    public async Task Probe_reads_the_serial_sensors_and_a_platinum_probe_and_a_scan_names_the_port_that_is_left()
    {
        board.Spi = new SimulatedMax31865(101.9527m);
        string ports = Directory.CreateDirectory(board.Files["dev/serial/by-id"]).FullName;
        using PseudoTerminal meter = new PseudoTerminal($"{ports}/dsmr").Repeating(SerialFrames.Dsmr5);
        using PseudoTerminal plantower = new PseudoTerminal($"{ports}/pms5003").Repeating(SerialFrames.Pms5003);
        using PseudoTerminal nova = new PseudoTerminal($"{ports}/sds011").Repeating(SerialFrames.Sds011);
        using var unused = new PseudoTerminal($"{ports}/unused");
        using BoardServer server = await BoardServer.StartAsync(board);
        string serial = string.Concat(((string[])["dsmr", "pms5003", "sds011"]).Select(type => $"[[source]]\ntype = '{type}'\naddress = '{ports}/{type}'\ntimeout = '2m'\n"));
        using Device device = await Device.CreateAsync(serial + "[[source]]\ntype = 'max31865'\ntimeout = '2m'");

        Assert.Equal(
            ["1234.560 987.001 2 0.318 229.8 321.070 2026-07-14 09:30:05 S", "8 13 270", "12.3 30.0", "4.99"],
            (await server.ProbeAsync(device, "--json")).Expect().Json["sensors"]!.AsArray().Select(sensor => Values(sensor!)));
        string notices = (await server.ProbeAsync(device, "--scan")).Errors;
        Has($"{ports}/unused", Assert.Single(notices.Split('\n'), line => line.Contains("serial port", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("libgpiod.so.2")]
    [InlineData("libgpiod.so.3")]
    public async Task Pulses_are_counted_through_either_libgpiod_and_the_count_survives_a_kill(string gpiod)
    {
        using BoardServer server = await BoardServer.StartAsync(board, gpiod);
        using Device device = await Device.CreateAsync("[store]\nsync_every = '10ms'\n[[source]]\ntype = 'pulse'\nchip = 0\npin = 27\ndebounce = '0s'\nevery = '50ms'");
        Task ExportsAsync(string end) => Wait.UntilAsync(async () => (await device.RunAsync("export", "--stream", "pulse")).Output.EndsWith(end, StringComparison.Ordinal));
        foreach (int before in new[] { 0, 3 })
        {
            using Child node = await server.Start(device, "run").PrintedAsync(" ready\n");
            await Wait.UntilAsync(async () => (await device.RunAsync("probe", "--json")) is { Status: 0 } probe && Values(probe.Json["sensors"]![0]!) == $"{before} {before}");
            if (gpiod == "libgpiod.so.3")
            {
                server.Interrupt(27);
            }

            Array.ForEach([false, true, false, true, false, true], high => server.Set(27, high));
            await ExportsAsync($",{before + 3},{before + 3}\n");
            if (before > 0)
            {
                (await node.StopAsync()).Expect();
            }
        }
    }

    [Fact]
    public async Task Probe_leaves_a_running_nodes_chip_alone_and_fails_for_one_that_is_missing()
    {
        const string Room = "[[source]]\ntype = 'sht4x'\nstream = 'room'\nevery = '1d'\ntimeout = '2m'\n";
        SimulatedSensirion chip = board.Attach(0x44, SimulatedSensirion.Sht4x(0x6666, 0x8000));
        using BoardServer server = await BoardServer.StartAsync(board);
        using Device device = await Device.CreateAsync(Room);
        using Child node = await server.Start(device, "run").PrintedAsync(" ready\n");
        await Wait.UntilAsync(async () => (await device.RunAsync("status", "--json")).Json["sensors"]![0]!["readings"]!.AsArray().Count > 0);

        chip.Words = [0xBEEF, 0xBEEF];
        device.Configure(Room + "[[source]]\ntype = 'bh1750'\ntimeout = '2m'");
        Assert.Matches(
            "^room +temperature 25.00 °C, humidity 56.50 %\n.*The running node holds it.*\nbh1750 +illuminance failed\n.*address 0x23\n +! It does not answer",
            (await server.ProbeAsync(device)).Expect(1).Output);
    }

    [Fact]
    public async Task A_missing_libgpiod_is_named_with_the_command_that_mends_it()
    {
        const string Expected = "The library libgpiod is not installed. Run 'sudo apt install gpiod'";
        using BoardServer server = await BoardServer.StartAsync(board, gpiod: "none");
        using Device device = await Device.CreateAsync("[[source]]\ntype = 'contact'\npin = 17\ntimeout = '2m'");
        Has(Expected, (await server.ProbeAsync(device)).Expect(1).Output);
        Has(Expected, (await server.ProbeAsync(device, "--scan")).Expect().Errors);
    }

    [Fact]
    public async Task A_scan_takes_a_copy_of_sys_itself_needs_no_data_folder_and_keeps_odd_names_as_text()
    {
        board.Sys("class/hwmon/hwmon0", "name", "a\"\\\n[x]\e", "temp1_input", "1000");
        string[] options = ["--sys-root", board.Files["sys"], "--data", board.Files["data"]];
        Testing.Outcome scan = (await Child.RunAsync(Repository.EdgeNode, ["probe", "--scan", .. options])).Expect();
        Assert.False(Directory.Exists(board.Files["data"]));

        board.Files.Write("data/edgenode.toml", scan.Output);
        Begins("a----x--  temperature1 1.000 °C\n", (await Child.RunAsync(Repository.EdgeNode, ["probe", .. options])).Expect().Output);
    }

    public void Dispose() => board.Dispose();

    private static string Values(JsonNode sensor) => string.Join(' ', sensor["readings"]!.AsArray().SelectMany(reading => reading!["channels"]!.AsArray()).Select(channel => channel!["value"]));

    private void AttachOneOfEach()
    {
        board.Attach(0x75, SimulatedBosch.Bmp280());
        board.Attach(0x76, SimulatedBosch.Bme280(h5: -50));
        board.Attach(0x77, SimulatedBosch.Bme680(sign: -1));
        board.Attach(0x40, SimulatedConverter.Ina219(0xE0C0, 6_000 << 3));
        board.Attach(0x48, SimulatedConverter.Ads1115(() => [1.5m, 0, 0, 0]));
        board.Attach(0x44, SimulatedSensirion.Sht4x(0xBEEF, 0xBEEF));
        board.Attach(0x45, SimulatedSensirion.Sht3x(0xBEEF, 0xBEEF));
        board.Attach(0x38, new SimulatedAht20(0x70000, 0x5C000));
        board.Attach(0x62, SimulatedSensirion.Scd4x(0x01F4, 0x6667, 0x5EB9));
        board.Attach(0x23, new SimulatedBh1750(0x8390));
        board.Spi = new SimulatedMcp3008(512);
        board.Probe1Wire("28-0316a2795bff", "91 01 4b 46 7f ff 0f 10 25");
        board.Sys("bus/iio/devices/iio:device0", "name", "dht11@16", "in_temp_input", "-4300", "in_humidityrelative_input", "61200");
        board.Sys("class/hwmon/hwmon0", "name", "rp1_adc", "temp1_input", "41250");
        board.Sys("class/thermal/thermal_zone0", "type", "cpu-thermal", "temp", "48312");
        board.Files.Write("proc/loadavg", "0.10 0.20 0.30 1/99 1234\n");
        board.Files.Write("proc/meminfo", "MemAvailable:     301234 kB\n");
    }
}
