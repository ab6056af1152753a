using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace EdgeNode.Codec;

/// <summary>Bytes or UTF-8 after their length in <see cref="Leb128"/>, as protobuf and <see cref="BinaryWriter"/> write them.</summary>
public static class LengthPrefixed
{
    private static readonly UTF8Encoding Strict = new(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);

    /// <summary>Writes bytes and returns the whole length.</summary>
    /// <exception cref="ArgumentException">The destination is too short.</exception>
    public static int WriteBytes(Span<byte> destination, ReadOnlySpan<byte> bytes)
    {
        int prefix = WritePrefix(destination, bytes.Length);
        bytes.CopyTo(destination[prefix..]);
        return prefix + bytes.Length;
    }

    /// <summary>Writes bytes.</summary>
    public static void WriteBytes(IBufferWriter<byte> output, ReadOnlySpan<byte> bytes)
    {
        Leb128.Write(output, (ulong)bytes.Length);
        output.Write(bytes);
    }

    /// <summary>Writes a string and returns the whole length.</summary>
    /// <exception cref="ArgumentException">The destination is too short, or the text holds half a surrogate pair.</exception>
    public static int WriteString(Span<byte> destination, ReadOnlySpan<char> text)
    {
        int prefix = WritePrefix(destination, Strict.GetByteCount(text));
        return prefix + Strict.GetBytes(text, destination[prefix..]);
    }

    /// <summary>Writes a string, in as many pieces as the output's buffers need.</summary>
    /// <exception cref="ArgumentException">The text holds half a surrogate pair.</exception>
    public static void WriteString(IBufferWriter<byte> output, ReadOnlySpan<char> text)
    {
        const int LongestCharacter = 4;
        Leb128.Write(output, (ulong)Strict.GetByteCount(text));
        while (!text.IsEmpty)
        {
            Utf8.FromUtf16(text, output.GetSpan(LongestCharacter), out int read, out int written);
            output.Advance(written);
            text = text[read..];
        }
    }

    /// <summary>Reads bytes as a slice of <paramref name="source"/>. More than <paramref name="maxBytes"/> is an overflow.</summary>
    public static DecodeStatus ReadBytes(ReadOnlySpan<byte> source, int maxBytes, out ReadOnlySpan<byte> bytes, out int length) =>
        Slice(source, Leb128.Read(source, out ulong count, out int prefix), prefix, count, maxBytes, out bytes, out length);

    /// <summary>Reads a string as a slice of <paramref name="source"/> that is known to be valid UTF-8.</summary>
    public static DecodeStatus ReadString(ReadOnlySpan<byte> source, int maxBytes, out ReadOnlySpan<byte> utf8, out int length)
    {
        DecodeStatus status = ReadBytes(source, maxBytes, out utf8, out length);
        if (Utf8.IsValid(utf8))
        {
            return status;
        }

        utf8 = default;
        length = 0;
        return DecodeStatus.Corrupt;
    }

    /// <summary>The bytes after a length prefix of any encoding, which was read with the given status.</summary>
    internal static DecodeStatus Slice(
        ReadOnlySpan<byte> source, DecodeStatus status, int prefix, ulong count, int maxBytes, out ReadOnlySpan<byte> bytes, out int length)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(maxBytes);
        bytes = default;
        length = 0;
        if (count > (ulong)maxBytes)
        {
            return DecodeStatus.Overflow;
        }

        if (count > (ulong)(source.Length - prefix))
        {
            return DecodeStatus.NeedMoreData;
        }

        bytes = source.Slice(prefix, (int)count);
        length = prefix + (int)count;
        return status;
    }

    private static int WritePrefix(Span<byte> destination, int count)
    {
        Destination.Require(destination, Leb128.Length((ulong)count) + (long)count);
        return Leb128.Write(destination, (ulong)count);
    }
}
