using System.Globalization;
using System.Numerics;
using System.Security.Cryptography;

namespace EdgeNode.Chain;

/// <summary>
/// The encodings of a point of P-256 (SEC 1, 2.3), which .NET lacks. BouncyCastle has them only with all its curves, which
/// would swell the binary. Signing and checking are OpenSSL's.
/// </summary>
internal static class P256
{
    private const int NumberBytes = 32;

    private static readonly BigInteger Prime = Hex("ffffffff00000001000000000000000000000000ffffffffffffffffffffffff");
    private static readonly BigInteger B = Hex("5ac635d8aa3a93e7b3ebbd55769886bc651d06b0cc53b0f63bce3c3e27d2604b");
    private static readonly BigInteger Order = Hex("ffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551");

    public static bool IsSecret(ReadOnlySpan<byte> secret) => secret.Length == NumberBytes && Number(secret) > 0 && Number(secret) < Order;

    public static byte[] Compress(ECPoint point) => [(byte)(2 + (point.Y![^1] & 1)), .. point.X!];

    /// <summary>A compressed or uncompressed point as a public key, or null when it is not on the curve.</summary>
    public static ECParameters? Decode(ReadOnlySpan<byte> key)
    {
        bool isCompressed = key is [2 or 3, ..] && key.Length == 1 + NumberBytes;
        if (!isCompressed && !(key is [4, ..] && key.Length == 1 + (2 * NumberBytes)))
        {
            return null;
        }

        BigInteger x = Number(key.Slice(1, NumberBytes));
        BigInteger square = ((x * x * x) + ((Prime - 3) * x) + B) % Prime;

        // The prime is 3 modulo 4, so this power is a square root if there is one.
        BigInteger y = isCompressed ? BigInteger.ModPow(square, (Prime + 1) / 4, Prime) : Number(key[(1 + NumberBytes)..]);
        if (x >= Prime || y >= Prime || y * y % Prime != square)
        {
            return null;
        }

        y = isCompressed && y.IsEven != (key[0] == 2) ? Prime - y : y;
        return new ECParameters { Curve = ECCurve.NamedCurves.nistP256, Q = new ECPoint { X = Bytes(x), Y = Bytes(y) } };
    }

    private static BigInteger Hex(string digits) => BigInteger.Parse("0" + digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture);

    private static BigInteger Number(ReadOnlySpan<byte> bytes) => new(bytes, isUnsigned: true, isBigEndian: true);

    private static byte[] Bytes(BigInteger number)
    {
        byte[] bytes = number.ToByteArray(isUnsigned: true, isBigEndian: true);
        return [.. new byte[NumberBytes - bytes.Length], .. bytes];
    }
}
