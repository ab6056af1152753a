using System.Buffers.Binary;
using System.Device.I2c;
using Iot.Device.Sht3x;

namespace EdgeNode.Sensors.Chips;

/// <summary>SHT30, SHT31 and SHT35.</summary>
internal static class Sht3xChip
{
    private static readonly Measure Temperature = Measure.Temperature(-40, 125);

    public static SensorType Type { get; } =
        new I2cChip("sht3x", [0x44, 0x45], device => Crc8.Holds(I2cChip.Query(device, ReadStatus, 3, waitMilliseconds: 1))).ToType([Temperature, Measure.Humidity], Open);

    private static ReadOnlySpan<byte> ReadStatus => [0xF3, 0x2D];

    private static Action<Sample> Open(I2cDevice device)
    {
        var observed = new ObservedI2cDevice(device);
        var chip = new Sht3x(observed);
        return sample =>
        {
            // After a bad checksum the binding gives its previous value, at first 0 °C, and it drops a decimal. So it only measures.
            _ = chip.Temperature;
            ReadOnlySpan<byte> answer = Crc8.HoldsForWords(observed.LastRead) ? observed.LastRead : throw Crc8.Mismatch();
            sample.Add(Temperature, (175m * BinaryPrimitives.ReadUInt16BigEndian(answer) / ushort.MaxValue) - 45);
            sample.Add(Measure.Humidity, 100m * BinaryPrimitives.ReadUInt16BigEndian(answer[3..]) / ushort.MaxValue);
        };
    }
}
