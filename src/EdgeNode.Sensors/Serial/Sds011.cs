using System.Buffers.Binary;
using EdgeNode.Codec;

namespace EdgeNode.Sensors.Serial;

/// <summary>Nova's particle sensor: <c>AA C0</c>, PM2.5 and PM10 in little-endian tenths, an id of two bytes, the sum of those six, and <c>AB</c>.</summary>
internal sealed class Sds011 : IFrameFormat
{
    private const int FrameBytes = 10;
    private const byte Tail = 0xAB;

    private static readonly Measure Fine = Mass("pm2_5");
    private static readonly Measure Coarse = Mass("pm10");

    public static SensorType Type { get; } = new(
        "sds011",
        table => SerialSensor.DriverOf(new SerialSettings(SerialSettings.ReadPath(table), 9600), new Sds011(), [Fine.Channel, Coarse.Channel], TimeSpan.FromSeconds(10)));

    private static ReadOnlySpan<byte> Header => [0xAA, 0xC0];

    public FrameStart Check(ReadOnlySpan<byte> bytes, out int length)
    {
        length = FrameBytes;
        if (!bytes.StartsWith(Header) && !Header.StartsWith(bytes))
        {
            return FrameStart.Noise;
        }

        if (bytes.Length < FrameBytes)
        {
            return FrameStart.Incomplete;
        }

        byte sum = (byte)(bytes[2] + bytes[3] + bytes[4] + bytes[5] + bytes[6] + bytes[7]);
        return bytes[8] == sum && bytes[9] == Tail ? FrameStart.Whole : FrameStart.Damaged;
    }

    public void Decode(ReadOnlySpan<byte> frame, Sample sample)
    {
        int fine = BinaryPrimitives.ReadUInt16LittleEndian(frame[2..]);
        int coarse = BinaryPrimitives.ReadUInt16LittleEndian(frame[4..]);
        if (fine == 0 && coarse == 0)
        {
            throw new SensorException("It gives two zeros, as it does before its first measurement.", "If that lasts, check that its fan turns.");
        }

        sample.Add(Fine, fine / 10m);
        sample.Add(Coarse, coarse / 10m);
    }

    /// <summary>The last count, 999.9, stands for anything beyond it too.</summary>
    private static Measure Mass(string name) => new(new Channel(name, "µg/m³"), 0, 999.8m, 1);
}
