using System.Numerics;
using System.Runtime.CompilerServices;

namespace EdgeNode.Codec.Packed;

/// <summary>Tells the multiples of ten from other numbers with one product and no division.</summary>
internal static class Tenths
{
    /// <summary>The multiples of ten, and nothing else, have a <see cref="Key"/> below this.</summary>
    public const ulong WholeKeys = (2 * (ulong)Largest) + 1;

    private const long Largest = long.MaxValue / 10;
    private const ulong InverseOfFive = 0xCCCCCCCCCCCCCCCD;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Key(long value) => BitOperations.RotateRight(((ulong)value * InverseOfFive) + (2 * (ulong)Largest), 1);

    /// <summary>A tenth of a multiple of ten.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Of(long multiple) => (long)((ulong)multiple * InverseOfFive) >> 1;
}
