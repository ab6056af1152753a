using System.Buffers;

namespace EdgeNode.Chain;

/// <summary>Neo shows a hash as a little-endian number: <c>0x</c>, then the last byte first.</summary>
internal static class ReversedHex
{
    public static string Format(ReadOnlySpan<byte> digest)
    {
        Span<byte> reversed = [.. digest];
        reversed.Reverse();
        return "0x" + Convert.ToHexStringLower(reversed);
    }

    public static byte[] Parse(string text, int size)
    {
        ReadOnlySpan<char> digits = text.StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? text.AsSpan(2) : text;
        byte[] digest = new byte[size];
        if (digits.Length != 2 * size || Convert.FromHexString(digits, digest, out _, out _) != OperationStatus.Done)
        {
            throw new FormatException($"A hash of {size} bytes is written as 0x and {2 * size} hex digits.");
        }

        Array.Reverse(digest);
        return digest;
    }
}
