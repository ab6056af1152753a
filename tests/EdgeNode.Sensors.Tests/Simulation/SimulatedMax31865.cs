using System.Device.Spi;

namespace EdgeNode.Sensors.Tests.Simulation;

/// <summary>A MAX31865's registers. It converts only with its bias on, and finds a broken wire only when told to look.</summary>
internal sealed class SimulatedMax31865(decimal ohms, decimal referenceOhms = 430) : SpiDevice
{
    private readonly byte[] registers = [0, 0, 0, 0xFF, 0xFF, 0, 0, 0];

    /// <summary>The fault bits that its detection finds.</summary>
    public byte Wiring { get; set; }

    /// <summary>What the data line reads as with no chip on it.</summary>
    public byte? Unplugged { get; set; }

    public byte Configuration => registers[0];

    public override SpiConnectionSettings ConnectionSettings => new(0, 0);

    public override void TransferFullDuplex(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
    {
        if (Unplugged is { } level)
        {
            readBuffer.Fill(level);
        }
        else if (writeBuffer[0] == 0x80)
        {
            Configure(writeBuffer[1]);
        }
        else
        {
            registers.AsSpan(writeBuffer[0], readBuffer.Length - 1).CopyTo(readBuffer[1..]);
        }
    }

    public override void Write(ReadOnlySpan<byte> buffer) => TransferFullDuplex(buffer, new byte[buffer.Length]);

    public override void Read(Span<byte> buffer) => throw new NotSupportedException("The chip answers only while it is asked.");

    private void Configure(byte value)
    {
        registers[0] = (byte)(value & 0xD1);
        registers[7] = (value & 0x02) != 0 ? (byte)0 : registers[7];
        if ((value & 0xA0) == 0xA0)
        {
            int count = (int)Math.Min(0x7FFF, decimal.Round(ohms / referenceOhms * 0x8000));
            registers[7] |= count == 0x7FFF ? (byte)0x80 : (byte)0;
            (registers[1], registers[2]) = ((byte)(count >> 7), (byte)(count << 1));
        }

        registers[7] |= (value & 0x8C) == 0x84 ? Wiring : (byte)0;
    }
}
