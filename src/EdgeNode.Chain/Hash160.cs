using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Org.BouncyCastle.Crypto.Digests;

namespace EdgeNode.Chain;

/// <summary>The 20-byte hash of a script, which names a device, an account, a contract or a set of validators.</summary>
public readonly struct Hash160 : IEquatable<Hash160>
{
    /// <summary>The length in bytes.</summary>
    public const int Size = 20;

    internal const byte AddressVersion = 0x35;

    private readonly Bytes bytes;

    /// <summary>Copies 20 bytes in digest order.</summary>
    /// <exception cref="ArgumentException">There are not 20 bytes.</exception>
    public Hash160(ReadOnlySpan<byte> digest)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(digest.Length, Size, nameof(digest));
        digest.CopyTo(bytes);
    }

    /// <summary>Whether both have the same bytes.</summary>
    public static bool operator ==(Hash160 left, Hash160 right) => left.Equals(right);

    /// <summary>Whether the bytes differ.</summary>
    public static bool operator !=(Hash160 left, Hash160 right) => !left.Equals(right);

    /// <summary>RIPEMD-160 of the SHA-256 of a script.</summary>
    public static Hash160 Of(ReadOnlySpan<byte> script)
    {
        var ripemd = new RipeMD160Digest();
        Hash256 inner = Hash256.Of(script);
        ripemd.BlockUpdate(inner.AsSpan());
        Span<byte> digest = stackalloc byte[Size];
        ripemd.DoFinal(digest);
        return new Hash160(digest);
    }

    /// <summary>Reads Neo's text form: 40 hex digits, the bytes reversed. The <c>0x</c> may be left out.</summary>
    /// <exception cref="FormatException">The text is not 40 hex digits.</exception>
    public static Hash160 Parse(string text) => new(ReversedHex.Parse(text, Size));

    /// <summary>Reads a Neo N3 address.</summary>
    /// <exception cref="FormatException">The text is not such an address.</exception>
    public static Hash160 ParseAddress(string address) => TryParseAddress(address, out Hash160 hash)
        ? hash
        : throw new FormatException("That is not a Neo N3 address: one has 34 characters, begins with N and ends in a checksum. Look for a typo.");

    /// <summary>Reads a Neo N3 address, and returns whether the text is one.</summary>
    public static bool TryParseAddress(string? address, out Hash160 hash)
    {
        byte[]? data = Base58Check.Decode(address ?? "");
        bool valid = data is [AddressVersion, ..] && data.Length == Size + 1;
        hash = valid ? new Hash160(data.AsSpan(1)) : default;
        return valid;
    }

    /// <summary>The Neo N3 address, which begins with N.</summary>
    public string ToAddress() => Base58Check.Encode([AddressVersion, .. AsSpan()]);

    /// <summary>The bytes in digest order.</summary>
    [UnscopedRef]
    public ReadOnlySpan<byte> AsSpan() => bytes;

    /// <summary>Copies the bytes in digest order.</summary>
    public void CopyTo(Span<byte> destination) => AsSpan().CopyTo(destination);

    /// <inheritdoc/>
    public bool Equals(Hash160 other) => AsSpan().SequenceEqual(other.AsSpan());

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is Hash160 other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode()
    {
        var code = default(HashCode);
        code.AddBytes(AsSpan());
        return code.ToHashCode();
    }

    /// <summary>Neo's text form: <c>0x</c> and the bytes reversed.</summary>
    public override string ToString() => ReversedHex.Format(AsSpan());

    [InlineArray(Size)]
    private struct Bytes
    {
        private byte first;
    }
}
