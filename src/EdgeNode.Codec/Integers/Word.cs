using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace EdgeNode.Codec;

/// <summary>Eight little-endian bytes at any address. The caller has checked the bounds.</summary>
internal static class Word
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Load(ref byte source, nuint offset = 0) => Order(Unsafe.ReadUnaligned<ulong>(ref Unsafe.Add(ref source, offset)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(ref byte destination, nuint offset, ulong value) => Unsafe.WriteUnaligned(ref Unsafe.Add(ref destination, offset), Order(value));

    /// <summary>The bits that a value needs, none for 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Width(ulong value) => 64 - System.Numerics.BitOperations.LeadingZeroCount(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Order(ulong value) => BitConverter.IsLittleEndian ? value : BinaryPrimitives.ReverseEndianness(value);
}
