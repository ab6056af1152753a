using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace EdgeNode.Codec;

/// <summary>
/// A small buffer in front of the output. Encoders write here without a call per value, and what reaches the output
/// does not depend on the size of its buffers.
/// </summary>
internal sealed class Staging(IBufferWriter<byte> output)
{
    private const int InitialBytes = 1024;
    private byte[] _bytes = new byte[InitialBytes];
    private IBufferWriter<byte> _output = output;
    private int _used;

    public void Reset(IBufferWriter<byte> output) => (_output, _used) = (output, 0);

    /// <summary>The first of <paramref name="count"/> bytes that may be written.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref byte Reserve(int count)
    {
        if (_bytes.Length - _used < count)
        {
            MakeRoom(count);
        }

        return ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_bytes), (uint)_used);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance(nuint count) => _used += (int)count;

    /// <summary>Grows now, so that reserving up to <paramref name="count"/> bytes never allocates.</summary>
    public void EnsureCapacity(int count)
    {
        if (_bytes.Length < count)
        {
            Array.Resize(ref _bytes, Math.Max(count, _bytes.Length * 2));
        }
    }

    public void WriteVarint(ulong value) => Advance(Leb128.WriteUnchecked(ref Reserve(Leb128.MaxLength), value));

    public void WriteString(string text)
    {
        Reserve(Leb128.MaxLength + Value.MaxTextBytes);
        _used += LengthPrefixed.WriteString(_bytes.AsSpan(_used), text);
    }

    public void Flush()
    {
        if (_used > 0)
        {
            _output.Write(_bytes.AsSpan(0, _used));
            _used = 0;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void MakeRoom(int count)
    {
        Flush();
        EnsureCapacity(count);
    }
}
