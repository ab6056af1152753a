namespace EdgeNode.Sensors.Serial;

/// <summary>The CRC-16 with the reflected polynomial 0xA001. Modbus and DSMR differ only in where it starts.</summary>
internal static class Crc16
{
    public static ushort Modbus(ReadOnlySpan<byte> bytes) => Compute(0xFFFF, bytes);

    public static ushort Dsmr(ReadOnlySpan<byte> bytes) => Compute(0, bytes);

    private static ushort Compute(int crc, ReadOnlySpan<byte> bytes)
    {
        foreach (byte next in bytes)
        {
            crc ^= next;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (crc >> 1) ^ ((crc & 1) * 0xA001);
            }
        }

        return (ushort)crc;
    }
}
