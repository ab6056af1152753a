using System.Device.I2c;

namespace EdgeNode.Sensors.Chips;

/// <summary>Stands between a binding and its chip, so that a driver can check what the binding does not.</summary>
internal sealed class ObservedI2cDevice(I2cDevice device) : I2cDevice
{
    public override I2cConnectionSettings ConnectionSettings => device.ConnectionSettings;

    /// <summary>Called after each write.</summary>
    public Action<ReadOnlySpan<byte>>? Wrote { get; init; }

    /// <summary>How many bytes to read when the binding asks for some.</summary>
    public Func<int, int> BytesToRead { get; init; } = count => count;

    public byte[] LastRead { get; private set; } = [];

    public override void Read(Span<byte> buffer)
    {
        LastRead = new byte[BytesToRead(buffer.Length)];
        device.Read(LastRead);
        LastRead.AsSpan(0, buffer.Length).CopyTo(buffer);
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        device.Write(buffer);
        Wrote?.Invoke(buffer);
    }

    public override void WriteRead(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer) => device.WriteRead(writeBuffer, readBuffer);
}
