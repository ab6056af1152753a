using System.Buffers.Binary;
using System.Text;
using System.Text.Unicode;

namespace EdgeNode.Sources.Payloads;

/// <summary>Walks the fields of one Protocol Buffers message. Malformed bytes give a <see cref="FormatException"/>.</summary>
internal ref struct ProtobufReader(ReadOnlySpan<byte> message)
{
    private ReadOnlySpan<byte> rest = message;

    /// <summary>The current field's number.</summary>
    public ulong Field { get; private set; }

    /// <summary>Its content, if it is a varint or of fixed width.</summary>
    public ulong Number { get; private set; }

    /// <summary>Its content, if it has a length.</summary>
    public ReadOnlySpan<byte> Bytes { get; private set; }

    public readonly string Text => Utf8.IsValid(Bytes) ? Encoding.UTF8.GetString(Bytes) : throw Malformed("a text is not UTF-8");

    public bool Next()
    {
        if (rest.IsEmpty)
        {
            return false;
        }

        ulong key = Varint();
        Field = key >> 3;
        Bytes = (key & 7) == 2 ? Take(Varint()) : [];
        Number = (key & 7) switch
        {
            0 => Varint(),
            1 => BinaryPrimitives.ReadUInt64LittleEndian(Take(8)),
            2 => 0,
            5 => BinaryPrimitives.ReadUInt32LittleEndian(Take(4)),
            _ => throw Malformed("a field has an unknown wire type"),
        };
        return true;
    }

    // Not Leb128.Read, because protobuf allows padded numbers.
    private ulong Varint()
    {
        ulong value = 0;
        for (int shift = 0; shift < 64; shift += 7)
        {
            byte next = Take(1)[0];
            value |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return value;
            }
        }

        throw Malformed("a number is too long");
    }

    private ReadOnlySpan<byte> Take(ulong count)
    {
        ReadOnlySpan<byte> taken = count <= (ulong)rest.Length ? rest[..(int)count] : throw Malformed("it ends within a field");
        rest = rest[taken.Length..];
        return taken;
    }

    private static FormatException Malformed(string cause) => new($"the payload is not Protocol Buffers: {cause}");
}
