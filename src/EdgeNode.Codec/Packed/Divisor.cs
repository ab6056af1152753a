using System.Numerics;

namespace EdgeNode.Codec.Packed;

/// <summary>The common factor of a signal's steps, such as the 625 of a thermometer that counts sixteenths of a degree.</summary>
internal static unsafe class Divisor
{
    /// <summary>The greatest common divisor of the steps from each value to the next, or 1 if all are 0.</summary>
    public static ulong OfSteps(long* values, int steps)
    {
        ulong divisor = 0;
        ulong inverse = 1;
        ulong limit = 0;
        int twos = 0;
        for (long* end = values + steps; values < end; values++)
        {
            // A multiple of the divisor, and nothing else, comes out of this product and rotation as a small quotient.
            long step = values[1] - values[0];
            ulong size = (ulong)((step ^ (step >> 63)) - (step >> 63));
            if (BitOperations.RotateRight(size * inverse, twos) <= limit)
            {
                continue;
            }

            while (divisor != 0)
            {
                (size, divisor) = (divisor, size % divisor);
            }

            divisor = size;
            if (divisor == 1)
            {
                break;
            }

            twos = BitOperations.TrailingZeroCount(divisor);
            inverse = Inverse(divisor >> twos);
            limit = ulong.MaxValue / divisor;
        }

        return Math.Max(divisor, 1);
    }

    /// <summary>Counts each value from the first, in multiples of a divisor. Fails if one is not a multiple, or lies very far away.</summary>
    public static bool TryDivide(long* values, int count, ulong divisor, long* quotients)
    {
        int twos = BitOperations.TrailingZeroCount(divisor);
        (long inverse, long first) = ((long)Inverse(divisor >> twos), values[0]);
        long reach = (1L << 62) >> BitOperations.Log2(divisor >> twos), union = 0;
        for (nint i = 0; i < count; i++)
        {
            // Only a multiple of the odd part comes out of this product within reach.
            long product = (values[i] - first) * inverse;
            union |= product + reach;
            quotients[i] = product >> twos;
        }

        return divisor < 1UL << 62 && (union & (-(2 * reach) | ((1L << twos) - 1))) == 0;
    }

    /// <summary>The inverse of an odd number modulo 2^64. Each of Newton's steps doubles the five bits that the guess has right.</summary>
    public static ulong Inverse(ulong odd)
    {
        ulong inverse = (3 * odd) ^ 2;
        for (int i = 0; i < 4; i++)
        {
            inverse *= 2 - (odd * inverse);
        }

        return inverse;
    }
}
