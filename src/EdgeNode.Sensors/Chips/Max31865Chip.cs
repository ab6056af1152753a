using System.Device.Spi;
using EdgeNode.Core;
using Iot.Device.Max31865;
using UnitsNet;

namespace EdgeNode.Sensors.Chips;

/// <summary>The MAX31865 with a Pt100 or Pt1000, on SPI. The binding converts. It neither looks for a broken wire nor for the chip, so that is done here.</summary>
internal sealed class Max31865Chip(Machine machine, SpiConnectionSettings settings, Max31865Chip.Circuit circuit) : ISensor
{
    private const byte ConfigurationRegister = 0x00, FaultRegister = 0x07, WriteBit = 0x80;
    private const byte Bias = 0x80, ThreeWires = 0x10, DetectFaults = 0x04, Filter50Hertz = 0x01;
    private const int ClockHertz = 1_000_000;

    /// <summary>Enough for the bias to charge the input filter, and for the chip's fault detection.</summary>
    private const int SettleMilliseconds = 10;

    private static readonly Measure Temperature = Measure.Temperature(-200, 850);

    /// <summary>What the bits of the fault register mean, from the highest down.</summary>
    private static readonly string[] FaultBits =
    [
        "the resistance is too high, as from a broken wire",
        "the resistance is too low, as from a short circuit",
        "REFIN- is too high",
        "REFIN- is too low, as from a broken FORCE wire",
        "RTDIN- is too low, as from a broken or earthed wire",
        "an input has too high or too low a voltage",
    ];

    private SpiDevice? device;

    public static SensorType Type { get; } = new("max31865", Configure);

    public void Open() => device = machine.OpenSpi(settings);

    public void Read(Sample sample)
    {
        // A new binding sets the chip up again, which a dip in its power would have undone.
        using var chip = new Max31865(
            device!,
            circuit.IsPt1000 ? PlatinumResistanceThermometerType.Pt1000 : PlatinumResistanceThermometerType.Pt100,
            circuit.HasThreeWires ? ResistanceTemperatureDetectorWires.ThreeWire : ResistanceTemperatureDetectorWires.FourWire,
            ElectricResistance.FromOhms((double)circuit.ReferenceOhms),
            circuit.Has50HertzMains ? ConversionFilterMode.Filter50Hz : ConversionFilterMode.Filter60Hz,
            shouldDispose: false);
        double celsius = chip.Temperature.Value;

        int faults = FindFaults();
        if (faults != 0)
        {
            string causes = string.Join("; ", FaultBits.Where((_, index) => (faults & (0x80 >> index)) != 0));
            throw new SensorException($"It reports a fault: {causes}.", "Check the probe's wires, and that 'wires' and the board's jumpers match them.");
        }

        sample.Add(Temperature, (decimal)celsius);
    }

    public void Close() => device?.Dispose();

    private static Driver Configure(SettingsTable table)
    {
        SpiConnectionSettings settings = SpiKeys.Read(table, ClockHertz, SpiMode.Mode1);
        bool isPt1000 = table.Choice("probe", "pt100", "pt1000") == "pt1000";
        int nominalOhms = isPt1000 ? 1000 : 100;
        decimal referenceOhms = table.Number("reference_ohms") ?? (4.3m * nominalOhms);
        if (referenceOhms < 2 * nominalOhms || referenceOhms > 5 * nominalOhms)
        {
            throw table.Error("reference_ohms", $"must be the board's reference resistor, from {2 * nominalOhms} to {5 * nominalOhms} for a Pt{nominalOhms}");
        }

        long mainsHertz = table.Whole("mains_hertz", 50, 60) ?? 50;
        if (mainsHertz is not (50 or 60))
        {
            throw table.Error("mains_hertz", "must be 50 or 60");
        }

        var circuit = new Circuit(isPt1000, table.Whole("wires", 2, 4) == 3, referenceOhms, mainsHertz == 50);
        return new Driver(SpiKeys.Place(settings), [Temperature.Channel], context => new Max31865Chip(context.Machine, settings, circuit))
        {
            IsExclusive = true,
            ShortestInterval = TimeSpan.FromMilliseconds(200),
        };
    }

    /// <summary>Runs the chip's fault detection, and gives its faults together with those of the conversion before.</summary>
    private int FindFaults()
    {
        int idle = (circuit.HasThreeWires ? ThreeWires : 0) | (circuit.Has50HertzMains ? Filter50Hertz : 0);
        bool keptSettings = ReadRegister(ConfigurationRegister) == idle;
        WriteConfiguration(idle | Bias);
        Thread.Sleep(SettleMilliseconds);
        WriteConfiguration(idle | Bias | DetectFaults);
        Thread.Sleep(SettleMilliseconds);
        bool answers = ReadRegister(ConfigurationRegister) == (idle | Bias);
        int faults = ReadRegister(FaultRegister) & 0xFC;
        WriteConfiguration(idle);
        return keptSettings && answers ? faults : throw new SensorException("It does not answer, or lost power while measuring.");
    }

    private void WriteConfiguration(int value) => device!.Write([ConfigurationRegister | WriteBit, (byte)value]);

    private byte ReadRegister(byte register)
    {
        Span<byte> answer = stackalloc byte[2];
        device!.TransferFullDuplex([register, 0], answer);
        return answer[1];
    }

    internal sealed record Circuit(bool IsPt1000, bool HasThreeWires, decimal ReferenceOhms, bool Has50HertzMains);
}
