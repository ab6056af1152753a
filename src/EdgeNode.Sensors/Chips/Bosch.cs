using System.Device.I2c;
using EdgeNode.Codec;
using Iot.Device.Bmxx80;
using Iot.Device.Bmxx80.ReadResult;

namespace EdgeNode.Sensors.Chips;

/// <summary>BMP280, BME280 and BME680. Boards are often sold as one and carry another, so the chip's id decides, whatever the type.</summary>
internal static class Bosch
{
    private const byte IdRegister = 0xD0;
    private const byte ResetRegister = 0xE0;
    private const byte Bmx280ControlRegister = 0xF4;
    private const byte Bmp280Id = 0x58;
    private const byte Bme280Id = 0x60;
    private const byte Bme680Id = 0x61;

    /// <summary>The control register with one sample each of temperature and pressure, and the chip asleep again.</summary>
    private const byte Measured = 0b001_001_00;

    private const int StartMilliseconds = 5;
    private const int MaxPolls = 10;

    private static readonly Measure Temperature = Measure.Temperature(-40, 85);
    private static readonly Measure Pressure = new(new Channel("pressure", "hPa"), 300, 1100, 2);
    private static readonly Measure Gas = new(new Channel("gas_resistance", "Ω"), 1, 100_000_000, 0);

    public static SensorType Bmp280Type { get; } = TypeOf(Bmp280Id, [Temperature, Pressure]);

    public static SensorType Bme280Type { get; } = TypeOf(Bme280Id, [Temperature, Pressure, Measure.Humidity]);

    public static SensorType Bme680Type { get; } = TypeOf(Bme680Id, [Temperature, Pressure, Measure.Humidity, Gas]);

    private static string NameOf(byte id) => id switch { Bmp280Id => "bmp280", Bme280Id => "bme280", _ => "bme680" };

    private static byte ReadByte(I2cDevice device, byte register) => I2cChip.Query(device, [register], 1)[0];

    private static SensorType TypeOf(byte id, Measure[] measures) =>
        new I2cChip(NameOf(id), [0x76, 0x77], device => ReadByte(device, IdRegister) == id).ToType(measures, device => Open(device, id));

    private static Action<Sample> Open(I2cDevice device, byte expected)
    {
        // The binding configures the chip at once after resetting it, before it listens.
        var observed = new ObservedI2cDevice(device) { Wrote = bytes => Thread.Sleep(bytes is [ResetRegister, _] ? StartMilliseconds : 0) };
        byte id = ReadByte(device, IdRegister);
        Action<Sample> read = id switch
        {
            Bmp280Id => Reader(new Bmp280(observed), device),
            Bme280Id => Reader(BoschCalibration.Mend(new Bme280(observed)), device),
            Bme680Id => Reader(BoschCalibration.Mend(new Bme680(observed)), device),
            _ => throw new SensorException($"The chip's id is 0x{id:x2}, which is no BMP280, BME280 or BME680.", "Run 'edgenode probe --scan'."),
        };
        Fault? remark = id == expected ? null : new Fault(
            $"The chip is a {NameOf(id).ToUpperInvariant()}, not a {NameOf(expected).ToUpperInvariant()}{(id == Bmp280Id ? ", and measures no humidity" : "")}.", $"Set type = \"{NameOf(id)}\".");
        return sample =>
        {
            sample.Remark = remark;
            read(sample);
        };
    }

    private static Action<Sample> Reader(Bmp280 chip, I2cDevice device) => sample =>
    {
        Bmp280ReadResult result = chip.Read();
        RequireMeasured(device, Bmx280ControlRegister);
        Add(sample, result.Temperature?.Value, result.Pressure?.Value, null);
    };

    private static Action<Sample> Reader(Bme280 chip, I2cDevice device) => sample =>
    {
        Bme280ReadResult result = chip.Read();
        RequireMeasured(device, Bmx280ControlRegister);
        Add(sample, result.Temperature?.Value, result.Pressure?.Value, result.Humidity?.Value);
    };

    private static Action<Sample> Reader(Bme680 chip, I2cDevice device)
    {
        const byte VariantRegister = 0xF0;
        const byte ControlRegister = 0x74;

        // A BME688 has the same id, and keeps its gas reading elsewhere.
        bool hasGas = ReadByte(device, VariantRegister) == 0;
        return sample =>
        {
            // The binding's own Read waits a fixed time with no margin for the heater, and then takes whatever is there.
            chip.SetPowerMode(Iot.Device.Bmxx80.PowerMode.Bme680PowerMode.Forced);
            Thread.Sleep((int)chip.GetMeasurementDuration(chip.HeaterProfile).Value);
            for (int polls = 0; polls < MaxPolls && (ReadByte(device, ControlRegister) & 0b11) != 0; polls++)
            {
                Thread.Sleep(StartMilliseconds);
            }

            RequireMeasured(device, ControlRegister);
            Add(
                sample,
                chip.TryReadTemperature(out var celsius) ? celsius.Value : null,
                chip.TryReadPressure(out var pascals) ? pascals.Value : null,
                chip.TryReadHumidity(out var percent) ? percent.Value : null);
            if (hasGas && chip.TryReadGasResistance(out var ohms))
            {
                sample.Add(Gas, (decimal)ohms.Value);
            }
            else if (hasGas)
            {
                sample.Fail(Gas.Channel, new Fault("Its heater did not reach its temperature.", "If that lasts, check its power."));
            }

            RequireMeasured(device, ControlRegister);
        };
    }

    /// <summary>After a dip in power the chip skips every measurement, and its reset values compute to plausible weather.</summary>
    private static void RequireMeasured(I2cDevice device, byte controlRegister)
    {
        if (ReadByte(device, controlRegister) != Measured)
        {
            throw I2cChip.NotMeasured();
        }
    }

    private static void Add(Sample sample, double? celsius, double? pascals, double? percent)
    {
        sample.Add(Temperature, (decimal)celsius!);
        if (sample.Faults.Count > 0)
        {
            // The others are computed from the temperature.
            throw new SensorException(sample.Faults[0].Fault.What, sample.Faults[0].Fault.Remedy);
        }

        sample.Add(Pressure, (decimal)pascals! / 100);
        if (percent is { } humidity)
        {
            sample.Add(Measure.Humidity, (decimal)humidity);
        }
    }
}
