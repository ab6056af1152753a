using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace EdgeNode.Codec;

/// <summary>
/// A small buffer in front of the output. Encoders write here without a call per value, and what reaches the output
/// does not depend on the size of its buffers.
/// </summary>
/// <param name="firstOutput">The output until the first reset.</param>
/// <param name="spareBytes">Room beyond the largest reservation, so that the output is called about once for this many bytes.</param>
internal sealed class Staging(IBufferWriter<byte> firstOutput, int spareBytes = Staging.UsualSpareBytes)
{
    public const int UsualSpareBytes = 2048;

    private const int MaxBytesPerChar = 3;

    private byte[] bytes = new byte[spareBytes];
    private IBufferWriter<byte> output = firstOutput;
    private int used;

    public void Reset(IBufferWriter<byte> output) => (this.output, used) = (output, 0);

    /// <summary>The first of <paramref name="count"/> bytes that may be written.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref byte Reserve(int count)
    {
        if (bytes.Length - used < count)
        {
            MakeRoom(count);
        }

        return ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(bytes), (uint)used);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance(nuint count) => used += (int)count;

    /// <summary>Grows now, so that reserving up to <paramref name="count"/> bytes never allocates.</summary>
    public void EnsureCapacity(int count)
    {
        if (bytes.Length < count)
        {
            Array.Resize(ref bytes, Math.Max(count + spareBytes, bytes.Length * 2));
        }
    }

    public void WriteVarint(ulong value) => Advance(Leb128.WriteUnchecked(ref Reserve(Leb128.MaxLength), value));

    /// <summary>These go straight to the output, which saves copying them.</summary>
    public void WriteVarints(ReadOnlySpan<ulong> values)
    {
        if (!values.IsEmpty)
        {
            Flush();
            Leb128.WriteMany(output, values);
        }
    }

    public void WriteString(string text)
    {
        Reserve(Leb128.MaxLength + Math.Min(MaxBytesPerChar * text.Length, Value.MaxTextBytes));
        used += LengthPrefixed.WriteString(bytes.AsSpan(used), text);
    }

    public void Flush()
    {
        if (used > 0)
        {
            output.Write(bytes.AsSpan(0, used));
            used = 0;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void MakeRoom(int count)
    {
        Flush();
        EnsureCapacity(count);
    }
}
