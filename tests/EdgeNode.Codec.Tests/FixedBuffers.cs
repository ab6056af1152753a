using System.Buffers;

namespace EdgeNode.Codec.Tests;

/// <summary>An output that lends the same dirty buffer every time, so that no writer can return to a byte or ask for more room.</summary>
internal sealed class FixedBuffers(int size) : IBufferWriter<byte>
{
    private readonly byte[] _buffer = new byte[size];
    private readonly List<byte> _written = [];

    public byte[] Written => [.. _written];

    public void Advance(int count)
    {
        _written.AddRange(_buffer.AsSpan(0, count));
        _buffer.AsSpan(0, count).Fill(0xA5);
    }

    public Memory<byte> GetMemory(int sizeHint = 0)
    {
        Assert.InRange(sizeHint, 0, size);
        return _buffer;
    }

    public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;
}
