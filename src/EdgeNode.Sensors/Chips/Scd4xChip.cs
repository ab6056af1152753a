using System.Device.I2c;
using EdgeNode.Codec;
using Iot.Device.Scd4x;

namespace EdgeNode.Sensors.Chips;

/// <summary>SCD40 and SCD41. The chip measures every five seconds, so the first read takes that long.</summary>
internal static class Scd4xChip
{
    /// <summary>What the datasheet asks for after a reset, beyond what the binding waits.</summary>
    private const int ResetMilliseconds = 10;

    /// <summary>Zero is what the chip gives when it has no measurement.</summary>
    private static readonly Measure Co2 = new(new Channel("co2", "ppm"), 1, 40_000, 0);

    private static readonly Measure Temperature = Measure.Temperature(-10, 60);
    private static readonly I2cChip Chip = new("scd4x", [0x62], device => Crc8.Holds(I2cChip.Query(device, GetDataReadyStatus, 3, waitMilliseconds: 2)));

    public static SensorType Type { get; } = Chip.ToType(table =>
        Chip.Configure(table, [Co2, Temperature, Measure.Humidity], Open) with { ShortestInterval = Scd4x.MeasurementPeriod, DefaultTimeout = 3 * Scd4x.MeasurementPeriod });

    private static ReadOnlySpan<byte> GetDataReadyStatus => [0xE4, 0xB8];

    private static Action<Sample> Open(I2cDevice device)
    {
        var chip = new Scd4x(device);
        Thread.Sleep(ResetMilliseconds);
        return sample =>
        {
            if (chip.ReadPeriodicMeasurement() is not ({ } ppm, { } percent, { } celsius))
            {
                throw Crc8.Mismatch();
            }

            sample.Add(Co2, (decimal)ppm.Value);
            sample.Add(Temperature, (decimal)celsius.Value);
            sample.Add(Measure.Humidity, (decimal)percent.Value);
        };
    }
}
