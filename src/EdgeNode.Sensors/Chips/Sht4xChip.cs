using System.Device.I2c;
using Iot.Device.Sht4x;

namespace EdgeNode.Sensors.Chips;

/// <summary>SHT40, SHT41 and SHT45.</summary>
internal static class Sht4xChip
{
    private const byte ReadSerialNumber = 0x89;

    private static readonly Measure Temperature = Measure.Temperature(-40, 125);

    public static SensorType Type { get; } =
        new I2cChip("sht4x", [0x44, 0x45, 0x46], device => Crc8.HoldsForWords(I2cChip.Query(device, [ReadSerialNumber], 6, waitMilliseconds: 10))).ToType([Temperature, Measure.Humidity], Open);

    private static Action<Sample> Open(I2cDevice device)
    {
        var chip = new Sht4x(device);
        return sample =>
        {
            // After a bad checksum the binding's properties give the previous value. This call gives null.
            if (chip.ReadHumidityAndTemperature() is not ({ } percent, { } celsius))
            {
                throw Crc8.Mismatch();
            }

            sample.Add(Temperature, (decimal)celsius.Value);
            sample.Add(Measure.Humidity, (decimal)percent.Value);
        };
    }
}
