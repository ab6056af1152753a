using System.Runtime.CompilerServices;

namespace EdgeNode.Codec.Packed;

/// <summary>
/// The digits of a number beyond its head. The head is rounded, so the 999… and 000…1 that binary floats leave behind become a
/// small tail, and the 333… and 666…7 of an average become plus or minus a third, which have the codes 0 and 1.
/// </summary>
internal static class Tail
{
    private const int Thirds = 2;

    /// <summary>Takes the last <paramref name="length"/> digits off a mantissa, leaving the head, and returns their code.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Split(ref long mantissa, int length)
    {
        long whole = mantissa;
        if (length > Powers.MaxExponent)
        {
            mantissa = 0;
            return ZigZag.Encode(whole);
        }

        long unit = Powers.Ten[length];
        long sign = whole >> 63;
        mantissa = ((long)(((ulong)((whole ^ sign) - sign) + ((ulong)unit / 2)) / (ulong)unit) ^ sign) - sign;
        long tail = whole - (mantissa * unit);
        return tail * 3 == unit - 1 ? 0 : tail * 3 == 1 - unit ? 1 : ZigZag.Encode(tail) + Thirds;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Join(long head, int length, ulong code)
    {
        if (length > Powers.MaxExponent)
        {
            return ZigZag.Decode(code);
        }

        long unit = Powers.Ten[length];
        return (head * unit) + (code >= Thirds ? ZigZag.Decode(code - Thirds) : (long)((ulong)unit / 3) * (1 - (2 * (long)code)));
    }
}
