using System.Buffers;

namespace EdgeNode.Codec.Tests;

/// <summary>An output that lends the same dirty buffer every time, so that no writer can return to a byte or ask for more room.</summary>
internal sealed class FixedBuffers(int size) : IBufferWriter<byte>
{
    private readonly byte[] buffer = new byte[size];
    private readonly List<byte> written = [];

    public byte[] Written => [.. written];

    public void Advance(int count)
    {
        written.AddRange(buffer.AsSpan(0, count));
        buffer.AsSpan(0, count).Fill(0xA5);
    }

    public Memory<byte> GetMemory(int sizeHint = 0)
    {
        Assert.InRange(sizeHint, 0, size);
        return buffer;
    }

    public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;
}
