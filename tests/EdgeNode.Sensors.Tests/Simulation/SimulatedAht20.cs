namespace EdgeNode.Sensors.Tests.Simulation;

/// <summary>An AHT20: a status byte, twenty bits each of humidity and temperature, and a checksum.</summary>
internal sealed class SimulatedAht20(int humidity, int temperature) : Chip
{
    private bool isCalibrated;
    private int busyReads;

    public int ReadsWhileMeasuring { get; set; } = 2;

    public bool IsSpoiled { get; set; }

    public void LosePower() => isCalibrated = false;

    public override void Write(ReadOnlySpan<byte> bytes)
    {
        isCalibrated |= bytes is [0xBE, 0x08, 0x00];
        busyReads = bytes switch { [0xAC, 0x33, 0x00] => ReadsWhileMeasuring, [0xBA] => 0, _ => busyReads };
    }

    public override void Read(Span<byte> bytes)
    {
        long counts = ((long)humidity << 20) | (uint)temperature;
        byte status = (byte)(0x10 | (isCalibrated ? 0x08 : 0) | (busyReads-- > 0 ? 0x80 : 0));
        byte[] answer = WithCrc([status, .. Enumerable.Range(0, 5).Select(place => (byte)(counts >> (32 - (8 * place))))]);
        answer[4] ^= (byte)(IsSpoiled ? 0x40 : 0);
        answer.AsSpan(0, bytes.Length).CopyTo(bytes);
    }
}
