using System.Buffers;
using System.Buffers.Binary;
using System.Text;
using EdgeNode.Codec;

namespace EdgeNode.Chain;

/// <summary>Writes Neo's encodings. It keeps no state of its own, so there is nothing to flush.</summary>
internal readonly struct WireWriter(IBufferWriter<byte> output)
{
    /// <summary>The bytes that <paramref name="write"/> writes.</summary>
    public static byte[] ToArray(Action<WireWriter> write)
    {
        var buffer = new ArrayBufferWriter<byte>();
        write(new WireWriter(buffer));
        return buffer.WrittenSpan.ToArray();
    }

    public void WriteBytes(ReadOnlySpan<byte> bytes) => output.Write(bytes);

    public void WriteByte(byte value) => WriteLow(value, 1);

    public void WriteBoolean(bool value) => WriteLow(value ? 1u : 0u, 1);

    public void WriteUInt16(ushort value) => WriteLow(value, 2);

    public void WriteUInt32(uint value) => WriteLow(value, 4);

    public void WriteUInt64(ulong value) => WriteLow(value, 8);

    public void WriteInt64(long value) => WriteLow((ulong)value, 8);

    public void WriteHash256(Hash256 hash) => WriteBytes(hash.AsSpan());

    public void WriteHash160(Hash160 hash) => WriteBytes(hash.AsSpan());

    public void WriteVarInt(ulong value) => NeoVarInt.Write(output, value);

    public void WriteCount(int count) => WriteVarInt(checked((ulong)count));

    public void WriteVarBytes(ReadOnlySpan<byte> bytes) => NeoVarInt.WriteBytes(output, bytes);

    public void WriteString(string text) => WriteVarBytes(Encoding.UTF8.GetBytes(text));

    public void WriteList<T>(IReadOnlyCollection<T> items, Action<T, WireWriter> write)
    {
        WriteCount(items.Count);
        foreach (T item in items)
        {
            write(item, this);
        }
    }

    private void WriteLow(ulong value, int size)
    {
        BinaryPrimitives.WriteUInt64LittleEndian(output.GetSpan(sizeof(ulong)), value);
        output.Advance(size);
    }
}
