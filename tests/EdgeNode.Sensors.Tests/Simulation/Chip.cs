namespace EdgeNode.Sensors.Tests.Simulation;

/// <summary>An I2C chip as its datasheet describes it. What it would not acknowledge throws.</summary>
internal abstract class Chip
{
    public abstract void Write(ReadOnlySpan<byte> bytes);

    public abstract void Read(Span<byte> bytes);

    public static IOException NoAcknowledge() => new("Error 121 (Remote I/O error) performing I2C data transfer.");

    /// <summary>The bytes and their checksum, by long division.</summary>
    public static byte[] WithCrc(params byte[] bytes)
    {
        int remainder = 0xFF;
        foreach (int bit in bytes.SelectMany(next => Enumerable.Range(0, 8).Select(place => (next >> (7 - place)) & 1)))
        {
            remainder = ((remainder << 1) & 0xFF) ^ ((remainder >> 7) == bit ? 0 : 0x31);
        }

        return [.. bytes, (byte)remainder];
    }
}
