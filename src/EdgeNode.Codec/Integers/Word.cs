using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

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
    public static int Width(ulong value) => X86Base.IsSupported && !Lzcnt.IsSupported
        ? BitOperations.Log2(value) + (value != 0 ? 1 : 0) // Without LZCNT, counting leading zeros branches on 0.
        : 64 - BitOperations.LeadingZeroCount(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Order(ulong value) => BitConverter.IsLittleEndian ? value : BinaryPrimitives.ReverseEndianness(value);
}
