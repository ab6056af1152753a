using EdgeNode.Sensors.Serial;

namespace EdgeNode.Sensors.Tests;

/// <summary>The sensors that send by themselves, through a pseudo-terminal.</summary>
public sealed class SerialTests : IDisposable
{
    private readonly Board board = new();

    public static TheoryData<string> Kinds => ["pms5003", "sds011", "dsmr 5", "dsmr 3"];

    private string Port => board.Files["dev/ttyUSB0"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task A_frame_that_comes_in_pieces_is_found_among_noise_damaged_frames_and_those_of_other_sensors(string kind)
    {
        (byte[] frame, string expected) = Example(kind);
        byte[] foreign = kind == "pms5003" ? SerialFrames.Sds011 : SerialFrames.Pms5003;
        byte[] interleaved = [.. frame[..7], .. foreign, .. frame[7..]];
        using PseudoTerminal line = new PseudoTerminal(Port).Repeating([[0xFF, 0x42, 0xAA, (byte)'/'], Damaged(frame), interleaved, foreign, frame[..^5], .. frame.Chunk(1 + (frame.Length / 6))]);
        await using SensorReader reader = Open(kind, "2m");
        for (int i = 0; i < 3; i++)
        {
            Assert.Equal(expected, await reader.NextAsync());
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task Damaged_frames_alone_are_a_failed_read(string kind)
    {
        using PseudoTerminal line = new PseudoTerminal(Port).Repeating(Damaged(Example(kind).Frame));
        await using SensorReader reader = Open(kind, "300ms");
        await FailsUntilAsync(reader, "Its frames are damaged");
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task An_unplugged_sensor_fails_and_is_read_again_when_it_is_back(string kind)
    {
        (byte[] frame, string expected) = Example(kind);
        await using SensorReader reader = Open(kind, "2m");
        for (int round = 0; round < 2; round++)
        {
            using (new PseudoTerminal(Port).Repeating(frame))
            {
                Assert.Equal(expected, await reader.NextAsync());
            }

            await Wait.UntilAsync(async () => (await reader.NextAsync()).Contains($"failed ! There is no {Port}.", StringComparison.Ordinal));
        }
    }

    [Fact]
    public async Task Silence_a_port_in_use_and_a_file_that_is_no_port_are_each_named()
    {
        using var line = new PseudoTerminal(Port);
        await using SensorReader reader = Open("pms5003", "200ms");
        await FailsUntilAsync(reader, "It sends nothing.");

        using SerialPort? held = SerialPort.TryOpen(new SerialSettings(Port, 9600));
        Has("Another program or source is using this port.", await board.ReadOnceAsync("sds011", "address", Port));
        Has("is not a serial port.", await board.ReadOnceAsync("sds011", "address", board.Files["dev/i2c-1"]));
    }

    [Fact]
    public async Task The_line_gets_the_speed_and_stop_bits_that_are_asked_for()
    {
        using var line = new PseudoTerminal(Port);
        using SerialPort? port = SerialPort.TryOpen(new SerialSettings(Port, 115200, StopBits: 2));
        Assert.Matches(@"(?s)speed 115200 baud.*min = 1; time = 0;.* cstopb cread clocal .*-icanon.* -echo ", (await Child.RunAsync("stty", "-a", "-F", Port)).Expect().Output);
    }

    [Fact]
    public async Task An_SDS011s_two_zeros_are_no_reading()
    {
        using PseudoTerminal line = new PseudoTerminal(Port).Repeating(Convert.FromHexString("AAC000000000010203AB"));
        Begins("pm2_5 failed, pm10 failed ! It gives two zeros", await board.ReadOnceAsync("sds011", "address", Port));
    }

    [Theory]
    [InlineData("1-0:1.8.0(000512345*Wh)", "import 512345 Wh")]
    [InlineData("1-0:1.8.1(12x4*kWh)\n1-0:1.8.2(2*kWh)", "import_1 failed, import_2 2 kWh ! Its line for import_1 holds no number.")]
    [InlineData("1-0:1.8.1(1*kWh)\n1-0:1.8.1(2*kWh)", "import_1 failed")]
    [InlineData("1-0:1.8.1(123", "import_1 failed")]
    [InlineData("0-1:24.1.0(007)\n0-1:24.2.1(260105070000W)(1.5*m3)", "water 1.5 m³, water_time 2026-01-05 07:00:00 W")]
    [InlineData("0-0:96.1.1(4531)", "value failed ! Its telegram has none of the lines")]
    public async Task A_telegrams_lines_keep_the_meters_units_and_a_bad_one_fails_alone(string lines, string expected)
    {
        using PseudoTerminal line = new PseudoTerminal(Port).Repeating(SerialFrames.Telegram($"/ABC3\n\n{lines}\n!"));
        Begins(expected, await board.ReadOnceAsync("dsmr", "address", Port, "version", "2.2"));
    }

    [Fact]
    public void A_telegram_with_no_CRC_is_not_taken_where_one_is_due_and_an_endless_one_is_dropped()
    {
        var finder = new FrameFinder(new Dsmr(hasCrc: true));
        Assert.Null(finder.Add(SerialFrames.Dsmr3));
        Assert.Null(finder.Add([(byte)'/', .. new byte[3 * FrameFinder.MaxFrameBytes]]));
        Assert.Equal(SerialFrames.Dsmr5[..^2], finder.Add(SerialFrames.Dsmr5));
        Assert.Equal(1, finder.DamagedFrames);
    }

    public void Dispose() => board.Dispose();

    private static (byte[] Frame, string Expected) Example(string kind) => kind switch
    {
        "pms5003" => (SerialFrames.Pms5003, "pm1 8 µg/m³, pm2_5 13 µg/m³, pm10 270 µg/m³"),
        "sds011" => (SerialFrames.Sds011, "pm2_5 12.3 µg/m³, pm10 30.0 µg/m³"),
        "dsmr 3" => (SerialFrames.Dsmr3, "import_1 4321.009 kWh, gas 77.500 m³, gas_time 2026-01-05 07:00:00"),
        _ => (SerialFrames.Dsmr5, "import_1 1234.560 kWh, import_2 987.001 kWh, tariff 2, power_import 0.318 kW, voltage_l1 229.8 V, gas 321.070 m³, gas_time 2026-07-14 09:30:05 S"),
    };

    /// <summary>With one byte read as zero, as after bad parity.</summary>
    private static byte[] Damaged(byte[] frame) => [.. frame[..5], 0, .. frame[6..]];

    /// <summary>On a busy machine the source's own time-out may come first, which names no cause.</summary>
    private static Task FailsUntilAsync(SensorReader reader, string cause) => Wait.UntilAsync(async () =>
    {
        string shown = await reader.NextAsync();
        Has("failed ! ", shown);
        return shown.Contains(cause, StringComparison.Ordinal);
    });

    private SensorReader Open(string kind, string timeout) => kind.Split(' ') is [var type, var version]
        ? board.Open(type, "address", Port, "timeout", timeout, "version", version)
        : board.Open(kind, "address", Port, "timeout", timeout);
}
