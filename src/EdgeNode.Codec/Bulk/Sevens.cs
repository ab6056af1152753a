using System.Runtime.CompilerServices;

namespace EdgeNode.Codec.Bulk;

/// <summary>Converts between 56 bits and eight bytes of seven, without a branch.</summary>
internal static class Sevens
{
    /// <summary>The values below this fit.</summary>
    public const ulong Limit = 1UL << 56;

    public const ulong TopBits = 0x8080808080808080;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Spread(ulong value)
    {
        value = (value & 0x0FFFFFFF) | (value >> 28 << 32);
        value += (value & 0x0FFFC0000FFFC000) * 3;
        return value + (value & 0x3F803F803F803F80);
    }

    /// <summary>The value of the varint that begins a word and ends within it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Join(ulong word)
    {
        ulong ends = ~word & TopBits;
        word &= (ends ^ (ends - 1)) & ~TopBits;
        word -= (word >> 1) & 0x3F803F803F803F80;
        word -= ((word >> 2) & 0x0FFFC0000FFFC000) * 3;
        return (uint)word | (word >> 32 << 28);
    }
}
