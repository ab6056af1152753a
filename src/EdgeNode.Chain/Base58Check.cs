using System.Numerics;
using System.Security.Cryptography;

namespace EdgeNode.Chain;

/// <summary>The text form of addresses and keys: the data and four bytes of its double SHA-256, as a number in base 58.</summary>
internal static class Base58Check
{
    /// <summary>Decoding takes quadratic time. The longest text in use, a NEP-2 key, has 58 characters.</summary>
    public const int MaxLength = 128;

    private const string Alphabet = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz";

    public static string Encode(ReadOnlySpan<byte> data)
    {
        byte[] whole = [.. data, .. Checksum(data)];
        var digits = new Stack<char>();
        for (var number = new BigInteger(whole, isUnsigned: true, isBigEndian: true); !number.IsZero;)
        {
            number = BigInteger.DivRem(number, Alphabet.Length, out BigInteger digit);
            digits.Push(Alphabet[(int)digit]);
        }

        return new string(Alphabet[0], whole.AsSpan().IndexOfAnyExcept((byte)0)) + new string([.. digits]);
    }

    /// <summary>The data, or null when the text is not Base58 or its checksum is wrong.</summary>
    public static byte[]? Decode(string text)
    {
        if (text.Length > MaxLength || !text.All(Alphabet.Contains))
        {
            return null;
        }

        BigInteger number = text.Aggregate(BigInteger.Zero, (sum, digit) => (sum * Alphabet.Length) + Alphabet.IndexOf(digit));
        int zeros = text.Length - text.TrimStart(Alphabet[0]).Length;
        byte[] whole = [.. new byte[zeros], .. number.ToByteArray(isUnsigned: true, isBigEndian: true)];
        return whole.Length >= 4 && whole.AsSpan(^4).SequenceEqual(Checksum(whole.AsSpan(..^4))) ? whole[..^4] : null;
    }

    public static byte[] Checksum(ReadOnlySpan<byte> data) => SHA256.HashData(SHA256.HashData(data))[..4];
}
