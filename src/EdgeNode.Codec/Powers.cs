using System.Numerics;
using System.Runtime.CompilerServices;

namespace EdgeNode.Codec;

/// <summary>The powers of ten that fit a <see cref="long"/>.</summary>
internal static class Powers
{
    public const int MaxExponent = 18;

    public static ReadOnlySpan<long> Ten =>
    [
        1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000, 10_000_000_000, 100_000_000_000,
        1_000_000_000_000, 10_000_000_000_000, 100_000_000_000_000, 1_000_000_000_000_000, 10_000_000_000_000_000,
        100_000_000_000_000_000, 1_000_000_000_000_000_000,
    ];

    /// <summary>The decimal digits of a value up to 2^63, none for 0.</summary>
    public static int CountDigits(ulong value)
    {
        int atLeast = Math.Min(((BitOperations.Log2(value) + 1) * 1233) >> 12, MaxExponent);
        return atLeast + (value >= (ulong)Ten[atLeast] ? 1 : 0);
    }

    /// <summary>Digits moved by some decimals: times a power of ten modulo 2^64, or divided towards zero. 0 beyond 18 places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Shift(long digits, int places) =>
        places is > MaxExponent or < -MaxExponent ? 0 : places >= 0 ? digits * Ten[places] : digits / Ten[-places];

    /// <summary>
    /// As <see cref="Shift"/> by one place: down if <paramref name="coarser"/> is -1, and up if it is 0. Senders that drop trailing
    /// zeros go up and down at random, so both ways are worked out and the mask keeps one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long ShiftOnce(long digits, long coarser) => ((digits * 10) & ~coarser) | ((digits / 10) & coarser);
}
