using System.Numerics;

namespace EdgeNode.Codec.Packed;

/// <summary>The common factor of a signal's steps, such as the 625 of a thermometer that counts sixteenths of a degree.</summary>
internal static unsafe class Divisor
{
    /// <summary>The greatest common divisor, or 1 if all are 0.</summary>
    public static ulong Of(long* steps, int count)
    {
        ulong divisor = 0;
        ulong inverse = 1;
        ulong limit = 0;
        int twos = 0;
        for (int i = 0; i < count; i++)
        {
            // A multiple of the divisor, and nothing else, comes out of this product and rotation as a small quotient.
            ulong size = (ulong)((steps[i] ^ (steps[i] >> 63)) - (steps[i] >> 63));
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

    /// <summary>Divides multiples of <paramref name="divisor"/> by it.</summary>
    public static void Divide(long* steps, int count, ulong divisor)
    {
        int twos = BitOperations.TrailingZeroCount(divisor);
        long inverse = (long)Inverse(divisor >> twos);
        for (int i = 0; i < count; i++)
        {
            steps[i] = (steps[i] >> twos) * inverse;
        }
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
