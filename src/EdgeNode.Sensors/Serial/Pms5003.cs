using System.Buffers.Binary;
using EdgeNode.Codec;

namespace EdgeNode.Sensors.Serial;

/// <summary>Plantower's particle sensor: <c>42 4D</c>, the length 28, thirteen numbers, and the sum of all bytes before, each 16 bits big-endian.</summary>
internal sealed class Pms5003 : IFrameFormat
{
    private const int FrameBytes = 32;

    /// <summary>The three before these are for the maker's test dust.</summary>
    private const int AtmosphericOffset = 10;

    private static readonly Measure[] Masses = [Mass("pm1"), Mass("pm2_5"), Mass("pm10")];

    public static SensorType Type { get; } = new(
        "pms5003",
        table => SerialSensor.DriverOf(new SerialSettings(SerialSettings.ReadPath(table), 9600), new Pms5003(), [.. Masses.Select(mass => mass.Channel)], TimeSpan.FromSeconds(10)),
        SerialSensor.NoteUnusedPorts);

    private static ReadOnlySpan<byte> Header => [0x42, 0x4D, 0x00, 0x1C];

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

        int sum = 0;
        foreach (byte next in bytes[..(FrameBytes - 2)])
        {
            sum += next;
        }

        return sum == BinaryPrimitives.ReadUInt16BigEndian(bytes[(FrameBytes - 2)..]) ? FrameStart.Whole : FrameStart.Damaged;
    }

    public void Decode(ReadOnlySpan<byte> frame, Sample sample)
    {
        for (int i = 0; i < Masses.Length; i++)
        {
            sample.Add(Masses[i], BinaryPrimitives.ReadUInt16BigEndian(frame[(AtmosphericOffset + (2 * i))..]));
        }
    }

    private static Measure Mass(string name) => new(new Channel(name, "µg/m³"), 0, 1000, 0);
}
