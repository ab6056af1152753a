using System.Runtime.CompilerServices;
using System.Text;

namespace EdgeNode.Codec;

/// <summary>Reads the parts of a stream. At the end of the input it returns zeros and sets <see cref="IsTorn"/>.</summary>
internal ref struct Cursor(ReadOnlySpan<byte> data, int position)
{
    private readonly ReadOnlySpan<byte> data = data;

    public int Position { get; private set; } = position;

    public bool IsTorn { get; private set; }

    public readonly ReadOnlySpan<byte> Rest => data[Position..];

    public static InvalidDataException Malformed(int position, string what) => new($"The telemetry is damaged near byte {position}: {what}.");

    /// <summary>Throws unless the condition holds. Once the input is torn nothing is judged, and nothing read may be used.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Require(bool condition, string otherwise)
    {
        if (!condition && !IsTorn)
        {
            throw Malformed(Position, otherwise);
        }
    }

    public byte ReadByte()
    {
        Skip(1);
        return IsTorn ? default : data[Position - 1];
    }

    public void Skip(int count) => Advance(count <= data.Length - Position ? DecodeStatus.Done : DecodeStatus.NeedMoreData, count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong ReadAtMost(int limit, string what)
    {
        ulong value = ReadVarint();
        return value <= (ulong)limit ? value : throw AboveLimit(Position, what, value, limit);
    }

    /// <summary>A text, or a wide number, which must be in the one notation that a writer gives it.</summary>
    public Value ReadChars(int form)
    {
        string chars = ReadString(Value.MaxTextBytes);
        Require(form == Form.Text || (Value.TryParseNumber(chars, out Value number) && number.Chars == chars), "a wide number is not one");
        return new Value(form, chars: chars);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong ReadVarint()
    {
        int position = Position;
        if ((uint)position < (uint)data.Length && data[position] < 0x80)
        {
            Position = position + 1;
            return data[position];
        }

        return ReadLongVarint();
    }

    public string ReadString(int maxBytes)
    {
        Advance(LengthPrefixed.ReadString(data[Position..], maxBytes, out ReadOnlySpan<byte> utf8, out int length), length);
        return Encoding.UTF8.GetString(utf8);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private ulong ReadLongVarint()
    {
        DecodeStatus status = Leb128.Read(Rest, out ulong value, out int length);
        Advance(status, length);
        return value;
    }

    private static InvalidDataException AboveLimit(int position, string what, ulong value, int limit) =>
        Malformed(position, $"{what} is {value}, above its limit of {limit}");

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
            Position = data.Length;
            IsTorn = true;
        }
        else
        {
            throw Malformed(Position, status);
        }
    }
}
