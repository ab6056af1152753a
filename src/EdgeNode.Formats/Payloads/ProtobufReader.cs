using System.Buffers.Binary;
using System.Text;
using System.Text.Unicode;
using EdgeNode.Codec;

namespace EdgeNode.Formats.Payloads;

/// <summary>Walks the fields of one Protocol Buffers message. Malformed bytes give a <see cref="FormatException"/>.</summary>
internal ref struct ProtobufReader(ReadOnlySpan<byte> message)
{
    private const string CutShort = "it ends within a field";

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

    private ulong Varint()
    {
        // Protobuf allows padded numbers.
        DecodeStatus status = Leb128.Read(rest, out ulong value, out int length);
        rest = rest[length..];
        return status is DecodeStatus.Done or DecodeStatus.Overlong ? value
            : throw Malformed(status == DecodeStatus.Overflow ? "a number is too long" : CutShort);
    }

    private ReadOnlySpan<byte> Take(ulong count)
    {
        ReadOnlySpan<byte> taken = count <= (ulong)rest.Length ? rest[..(int)count] : throw Malformed(CutShort);
        rest = rest[taken.Length..];
        return taken;
    }

    private static FormatException Malformed(string cause) => new($"the payload is not Protocol Buffers: {cause}");
}
