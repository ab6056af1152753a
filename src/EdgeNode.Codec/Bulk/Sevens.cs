using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace EdgeNode.Codec.Bulk;

/// <summary>Converts between 56 bits and eight bytes of seven, without a branch.</summary>
internal static class Sevens
{
    /// <summary>The values below this fit.</summary>
    public const ulong Limit = 1UL << 56;

    public const ulong TopBits = 0x8080808080808080;

    /// <summary>Drops the bits above the 56th. PDEP is very slow on some processors that have it, but on none that has AVX-512.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Spread(ulong value) =>
        Bmi2.X64.IsSupported && Avx512F.IsSupported ? Bmi2.X64.ParallelBitDeposit(value, ~TopBits) : SpreadByShifts(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong SpreadByShifts(ulong value)
    {
        value = (value & 0x0FFFFFFF) | ((ulong)((uint)(value >> 28) & 0x0FFFFFFF) << 32);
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
