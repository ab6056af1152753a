using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;

namespace EdgeNode.Chain;

/// <summary>A 32-byte hash. Its bytes are in digest order; its text is Neo's: <c>0x</c> and the bytes reversed.</summary>
public readonly struct Hash256 : IEquatable<Hash256>
{
    /// <summary>The length in bytes.</summary>
    public const int Size = 32;

    private readonly Bytes bytes;

    /// <summary>Copies 32 bytes in digest order.</summary>
    /// <exception cref="ArgumentException">There are not 32 bytes.</exception>
    public Hash256(ReadOnlySpan<byte> digest)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(digest.Length, Size, nameof(digest));
        digest.CopyTo(bytes);
    }

    /// <summary>Whether both have the same bytes.</summary>
    public static bool operator ==(Hash256 left, Hash256 right) => left.Equals(right);

    /// <summary>Whether the bytes differ.</summary>
    public static bool operator !=(Hash256 left, Hash256 right) => !left.Equals(right);

    /// <summary>One SHA-256 of the data.</summary>
    public static Hash256 Of(ReadOnlySpan<byte> data)
    {
        Span<byte> digest = stackalloc byte[Size];
        SHA256.HashData(data, digest);
        return new Hash256(digest);
    }

    /// <summary>Reads Neo's text form. The <c>0x</c> may be left out.</summary>
    /// <exception cref="FormatException">The text is not 64 hex digits.</exception>
    public static Hash256 Parse(string text) => new(ReversedHex.Parse(text, Size));

    /// <summary>The bytes in digest order.</summary>
    [UnscopedRef]
    public ReadOnlySpan<byte> AsSpan() => bytes;

    /// <summary>Copies the bytes in digest order.</summary>
    public void CopyTo(Span<byte> destination) => AsSpan().CopyTo(destination);

    /// <inheritdoc/>
    public bool Equals(Hash256 other) => AsSpan().SequenceEqual(other.AsSpan());

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is Hash256 other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode()
    {
        var code = default(HashCode);
        code.AddBytes(AsSpan());
        return code.ToHashCode();
    }

    /// <summary>Neo's text form, as block explorers show it.</summary>
    public override string ToString() => ReversedHex.Format(AsSpan());

    [InlineArray(Size)]
    private struct Bytes
    {
        private byte first;
    }
}
