namespace EdgeNode.Sensors.Chips;

/// <summary>The checksum of Sensirion's and Aosong's chips: polynomial 0x31, starting from 0xFF.</summary>
internal static class Crc8
{
    /// <summary>Whether the last byte is the checksum of those before it.</summary>
    public static bool Holds(ReadOnlySpan<byte> bytes)
    {
        int crc = 0xFF;
        foreach (byte next in bytes)
        {
            crc ^= next;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (crc << 1) ^ (crc >= 0x80 ? 0x131 : 0);
            }
        }

        return crc == 0;
    }

    /// <summary>Whether each word of two bytes is followed by its checksum.</summary>
    public static bool HoldsForWords(ReadOnlySpan<byte> bytes) => bytes.IsEmpty || (Holds(bytes[..3]) && HoldsForWords(bytes[3..]));

    /// <summary>One bad checksum fails the whole answer: eight bits are too few to trust the other words of a disturbed transfer.</summary>
    public static SensorException Mismatch() => new("Its answer fails its checksum.", "Check its wiring, and shorten or shield the cable.");
}
