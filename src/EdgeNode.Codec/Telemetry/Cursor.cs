using System.Runtime.CompilerServices;
using System.Text;

namespace EdgeNode.Codec;

/// <summary>Reads the byte-aligned parts of a stream. At the end of the input it returns zeros and sets <see cref="IsTorn"/>.</summary>
internal ref struct Cursor(ReadOnlySpan<byte> data, int position)
{
    private readonly ReadOnlySpan<byte> _data = data;

    public int Position { get; private set; } = position;

    public bool IsTorn { get; private set; }

    public static InvalidDataException Malformed(int position, string what) => new($"The telemetry is damaged near byte {position}: {what}.");

    /// <summary>A text, or a wide number, which must be in the one notation that a writer gives it.</summary>
    public static Value ToValue(int form, string chars, int position) =>
        form == Form.Text ? new Value(form, chars: chars)
        : Value.TryParseNumber(chars, out Value number) && number.Chars == chars ? number
        : throw Malformed(position, "a wide number is not in plain notation, or is not wide");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong ReadVarint()
    {
        int position = Position;
        if ((uint)position < (uint)_data.Length && _data[position] < 0x80)
        {
            Position = position + 1;
            return _data[position];
        }

        DecodeStatus status = Leb128.Read(_data[position..], out ulong value, out int length);
        Advance(status, length);
        return value;
    }

    public ReadOnlySpan<byte> ReadBytes(int maxBytes)
    {
        Advance(LengthPrefixed.ReadBytes(_data[Position..], maxBytes, out ReadOnlySpan<byte> bytes, out int length), length);
        return bytes;
    }

    public string ReadString(int maxBytes)
    {
        Advance(LengthPrefixed.ReadString(_data[Position..], maxBytes, out ReadOnlySpan<byte> utf8, out int length), length);
        return Encoding.UTF8.GetString(utf8);
    }

    private static InvalidDataException Malformed(int position, DecodeStatus status) => Malformed(position, status switch
    {
        DecodeStatus.Overflow => "a number or length is above its limit",
        DecodeStatus.Overlong => "a number is padded",
        _ => "a text is not UTF-8",
    });

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Advance(DecodeStatus status, int length)
    {
        if (status == DecodeStatus.Done)
        {
            Position += length;
        }
        else if (status == DecodeStatus.NeedMoreData)
        {
            Position = _data.Length;
            IsTorn = true;
        }
        else
        {
            throw Malformed(Position, status);
        }
    }
}
