using System.Diagnostics;

namespace EdgeNode.Sensors.Tests.Simulation;

/// <summary>A BH1750: its one register keeps the old count until a measurement has had its 120 ms.</summary>
internal sealed class SimulatedBh1750(int count) : Chip
{
    private readonly Stopwatch measuring = new();
    private int register;
    private int sensitivity = 69;

    public int Count { get; set; } = count;

    public override void Write(ReadOnlySpan<byte> bytes)
    {
        if (measuring.ElapsedMilliseconds >= 120)
        {
            register = Count * sensitivity / 69;
            measuring.Reset();
        }

        switch (bytes[0])
        {
            case 0x07:
                register = 0;
                break;
            case 0x20:
                measuring.Restart();
                break;
            case >= 0x40 and < 0x80:
                sensitivity = bytes[0] < 0x60 ? ((bytes[0] & 7) << 5) | (sensitivity & 31) : (sensitivity & ~31) | (bytes[0] & 31);
                break;
        }
    }

    public override void Read(Span<byte> bytes) => (bytes[0], bytes[1]) = ((byte)(register >> 8), (byte)register);
}
