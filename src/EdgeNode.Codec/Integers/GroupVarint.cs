using System.Buffers;
using System.Numerics;
using EdgeNode.Codec.Bulk;

namespace EdgeNode.Codec;

/// <summary>
/// Groups of four 32-bit values: a control byte with each value's length less one in two bits, the first value's lowest, and then
/// the values, little-endian. A last group may hold fewer. The count of values is not stored.
/// </summary>
public static class GroupVarint
{
    private const int GroupLength = 4;

    /// <summary>The most bytes that so many values take.</summary>
    public static int MaxLength(int count) => checked((sizeof(uint) * count) + ((count + GroupLength - 1) / GroupLength));

    /// <summary>Writes the values and returns their length. The rest of the destination may be overwritten.</summary>
    /// <exception cref="ArgumentException">The destination is too short.</exception>
    public static int Write(Span<byte> destination, ReadOnlySpan<uint> values) => Write(destination, values, Vectors.Widest);

    /// <summary>Writes the values.</summary>
    public static void Write(IBufferWriter<byte> output, ReadOnlySpan<uint> values)
    {
        while (!values.IsEmpty)
        {
            Span<byte> room = output.GetSpan(MaxLength(GroupLength));
            int count = Math.Min(values.Length, room.Length / MaxLength(GroupLength) * GroupLength);
            output.Advance(Write(room, values[..count]));
            values = values[count..];
        }
    }

    /// <summary>Fills <paramref name="values"/>. A last control byte that tells of more values is <see cref="DecodeStatus.Corrupt"/>.</summary>
    public static DecodeStatus Read(ReadOnlySpan<byte> source, Span<uint> values, out int length) => Read(source, values, out length, Vectors.Widest);

    internal static int Write(Span<byte> destination, ReadOnlySpan<uint> values, VectorPath path)
    {
        (int next, int length) = path == VectorPath.Scalar ? default : Groups.Write(destination, values);
        for (int control = 0; next < values.Length; next++)
        {
            uint value = values[next];
            int place = next % GroupLength;
            Destination.Require(destination, (long)length + LengthOf(value) + (place == 0 ? 1 : 0));
            if (place == 0)
            {
                destination[control = length++] = 0;
            }

            destination[control] |= (byte)((LengthOf(value) - 1) << (2 * place));
            length += FixedWidth.Write(destination[length..], value, LengthOf(value), ByteOrder.LittleEndian);
        }

        return length;
    }

    internal static DecodeStatus Read(ReadOnlySpan<byte> source, Span<uint> values, out int length, VectorPath path)
    {
        length = 0;
        (int next, int at, bool overlong) = path == VectorPath.Scalar ? default : Groups.Read(source, values);
        int control = 0;
        for (; next < values.Length; next++, control >>= 2)
        {
            if (next % GroupLength == 0 && at < source.Length)
            {
                control = source[at++];
            }

            int width = (control & 3) + 1;
            if (FixedWidth.Read(source[at..], width, ByteOrder.LittleEndian, out ulong value) != DecodeStatus.Done)
            {
                return DecodeStatus.NeedMoreData;
            }

            (values[next], at) = ((uint)value, at + width);
            overlong |= LengthOf((uint)value) < width;
        }

        length = control == 0 ? at : 0;
        return control != 0 ? DecodeStatus.Corrupt : overlong ? DecodeStatus.Overlong : DecodeStatus.Done;
    }

    private static int LengthOf(uint value) => (BitOperations.Log2(value) >> 3) + 1;
}
