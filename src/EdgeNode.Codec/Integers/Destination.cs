using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace EdgeNode.Codec;

/// <summary>The check that every encoder makes before it writes into a span.</summary>
internal static class Destination
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Require(Span<byte> destination, long length)
    {
        if (destination.Length < length)
        {
            ThrowTooShort(destination, length);
        }
    }

    [DoesNotReturn]
    private static void ThrowTooShort(Span<byte> destination, long length) =>
        throw new ArgumentException($"The destination has room for {destination.Length} bytes, and {length} are needed.", nameof(destination));
}
