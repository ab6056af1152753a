using System.Device.Spi;

namespace EdgeNode.Sensors.Tests.Simulation;

/// <summary>An MCP3008, clock by clock: a start bit, four bits of request, one to sample, a zero, and the count. Its output is pulled up.</summary>
internal sealed class SimulatedMcp3008(params int[] counts) : SpiDevice
{
    public bool IsPlugged { get; set; } = true;

    public override SpiConnectionSettings ConnectionSettings => new(0, 0);

    public override void TransferFullDuplex(ReadOnlySpan<byte> writeBuffer, Span<byte> readBuffer)
    {
        string sent = string.Concat(writeBuffer.ToArray().Select(next => $"{next:b8}"));
        int start = sent.IndexOf('1', StringComparison.Ordinal);
        Assert.Equal('1', sent[start + 1]);
        string answer = IsPlugged ? $"{new string('1', start + 6)}0{counts[Convert.ToInt32(sent.Substring(start + 2, 3), 2)]:b10}" : new string('1', sent.Length);
        for (int i = 0; i < readBuffer.Length; i++)
        {
            readBuffer[i] = Convert.ToByte(answer.Substring(8 * i, 8), 2);
        }
    }

    public override void Read(Span<byte> buffer) => throw new NotSupportedException("The chip answers only while it is asked.");

    public override void Write(ReadOnlySpan<byte> buffer) => throw new NotSupportedException("The chip answers only while it is asked.");
}
