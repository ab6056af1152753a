using System.Collections.Concurrent;
using System.Device.I2c;
using System.Device.Spi;
using EdgeNode.Core;

namespace EdgeNode.Sensors.Tests.Simulation;

/// <summary>A Raspberry Pi in a folder, with its buses turned on and nothing attached.</summary>
internal sealed class Board : IDisposable
{
    private int openDevices;

    public Board()
    {
        Files.Write("dev/i2c-1", "");
        Files.Write("dev/spidev0.0", "");
        AddGpioChip(0, "brcm,bcm2711-gpio");
        Directory.CreateDirectory(Files["sys/bus/w1/devices/w1_bus_master1"]);
    }

    public TempFolder Files { get; } = new();

    /// <summary>The chips on I2C, by address.</summary>
    public ConcurrentDictionary<int, Chip> Chips { get; } = [];

    public SpiDevice Spi { get; set; } = new SimulatedMcp3008();

    public SimulatedGpio Gpio { get; } = new();

    public int? GpioChipOpened { get; private set; }

    public int OpenDevices => openDevices;

    public Machine Machine => new(Files.Path)
    {
        CreateI2c = settings => new Wire(this, settings),
        CreateSpi = _ => Spi,
        CreateGpio = chip =>
        {
            GpioChipOpened = chip;
            return Gpio;
        },
    };

    /// <summary>A table from keys and values in turn, as the configuration file would give it.</summary>
    public static SettingsTable Table(params object[] keys) => keys.Chunk(2).Aggregate(
        new SettingsTable(), (table, pair) => table.Set((string)pair[0], pair[1] switch { int number => (long)number, double number => (decimal)number, var value => value }));

    public static SensorSource Source(string type, params object[] keys)
    {
        SettingsTable table = Table(["type", type, "timeout", "2m", .. keys]);
        SensorSource source = SensorSource.Read(table);
        table.RefuseUnknown();
        return source;
    }

    public T Attach<T>(int address, T chip)
        where T : Chip => (T)(Chips[address] = chip);

    public Chip At(int address) => Chips.GetValueOrDefault(address) ?? throw Chip.NoAcknowledge();

    public void AddGpioChip(int number, string compatible)
    {
        Files.Write($"dev/gpiochip{number}", "");
        Files.Write($"sys/bus/gpio/devices/gpiochip{number}/of_node/compatible", compatible + "\0");
    }

    /// <summary>Writes files under a folder of <c>/sys</c>, from names and contents in turn.</summary>
    public void Sys(string folder, params string[] files) => files.Chunk(2).ToList().ForEach(file => Files.Write($"sys/{folder}/{file[0]}", file[1] + "\n"));

    public void Probe1Wire(string id, string scratchpad, string verdict = "YES") =>
        Sys($"bus/w1/devices/{id}", "w1_slave", $"{scratchpad} : crc={scratchpad[^2..]} {verdict}\n{scratchpad} t=0");

    public SensorReader Open(string type, params object[] keys) => new(Source(type, keys), new SensorContext(Machine, DeviceClock.System));

    public async Task<string> ReadOnceAsync(string type, params object[] keys)
    {
        await using SensorReader reader = Open(type, keys);
        return await reader.NextAsync();
    }

    public void Dispose() => Files.Dispose();

    private sealed class Wire : I2cDevice
    {
        private readonly Board board;

        public Wire(Board board, I2cConnectionSettings settings)
        {
            (this.board, ConnectionSettings) = (board, settings);
            Interlocked.Increment(ref board.openDevices);
        }

        public override I2cConnectionSettings ConnectionSettings { get; }

        public override void Read(Span<byte> buffer) => board.At(ConnectionSettings.DeviceAddress).Read(buffer);

        public override void Write(ReadOnlySpan<byte> buffer) => board.At(ConnectionSettings.DeviceAddress).Write(buffer);

        public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
        {
            Write(writeBuffer);
            Read(readBuffer);
        }

        protected override void Dispose(bool disposing)
        {
            Interlocked.Decrement(ref board.openDevices);
            base.Dispose(disposing);
        }
    }
}
