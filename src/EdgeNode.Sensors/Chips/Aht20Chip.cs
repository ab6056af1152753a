using System.Device.I2c;
using Iot.Device.Ahtxx;

namespace EdgeNode.Sensors.Chips;

/// <summary>AHT20, and the DHT20 that holds one.</summary>
internal static class Aht20Chip
{
    private const byte ReadStatus = 0x71;
    private const byte Busy = 0x80;
    private const byte Calibrated = 0x08;
    private const int MeasurementBytes = 6;

    /// <summary>A measurement takes 80 ms, and the binding polls every 20.</summary>
    private const int MaxPolls = 25;

    private const decimal FullScale = 1 << 20;

    private static readonly Measure Temperature = Measure.Temperature(-40, 85);

    public static SensorType Type { get; } =
        new I2cChip("aht20", [0x38], device => (device.ReadByte() & Busy) == 0) { Remark = I2cChip.HasNoId }.ToType([Temperature, Measure.Humidity], Open);

    private static Action<Sample> Open(I2cDevice device)
    {
        // The binding would wait for ever on a chip that stays busy, and it stops one byte short of the checksum.
        int polls = 0;
        void CountPolls(ReadOnlySpan<byte> written)
        {
            polls = written is [ReadStatus] ? polls + 1 : 0;
            if (polls > MaxPolls)
            {
                throw new SensorException("It stays busy.");
            }
        }

        var observed = new ObservedI2cDevice(device)
        {
            Wrote = CountPolls,
            BytesToRead = asked => asked == MeasurementBytes ? MeasurementBytes + 1 : asked,
        };
        var chip = new Aht20(observed);
        return sample =>
        {
            double celsius = chip.GetTemperature().Value;
            byte[] answer = Crc8.Holds(observed.LastRead) ? observed.LastRead : throw Crc8.Mismatch();
            if ((answer[0] & (Busy | Calibrated)) != Calibrated)
            {
                throw I2cChip.NotMeasured();
            }

            // Asking the binding for the humidity would measure again.
            sample.Add(Temperature, (decimal)celsius);
            sample.Add(Measure.Humidity, ((answer[1] << 12) | (answer[2] << 4) | (answer[3] >> 4)) * 100 / FullScale);
        };
    }
}
