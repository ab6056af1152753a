using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EdgeNode.Codec.Bulk;

/// <summary>Tables of byte shuffles, one for each value of a byte that describes the lanes.</summary>
internal static unsafe class Shuffles
{
    /// <summary>An index that gives a zero on SSE and NEON alike.</summary>
    private const int Zero = 0xFF;

    /// <summary>Keeps the low byte of each of eight 16-bit lanes, and the high byte where the key has the lane's bit.</summary>
    public static readonly byte[] Squeeze16 = Table(16, key => Enumerable.Range(0, 16).Where(at => at % 2 == 0 || Has(key, at / 2)));

    /// <summary>Keeps one to four bytes of each of four 32-bit lanes. The key is a control byte of <see cref="GroupVarint"/>.</summary>
    public static readonly byte[] Squeeze32 = Table(16, key => Enumerable.Range(0, 16).Where(at => IsKept(key, at)));

    /// <summary>Undoes <see cref="Squeeze32"/>.</summary>
    public static readonly byte[] Widen32 = Table(16, key => Enumerable.Range(0, 16).Select(at => IsKept(key, at) ? Bytes(key, at / 4) + (at % 4) : Zero));

    /// <summary>Takes two bytes from each place whose bit is set in the key.</summary>
    public static readonly byte[] Gather16 = Table(16, key => Starts(key).SelectMany(start => Enumerable.Range(start, 2)));

    /// <summary>Takes four bytes from each such place, into two vectors.</summary>
    public static readonly byte[] Gather32 = Table(32, key => Starts(key).SelectMany(start => Enumerable.Range(start, 4)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> Apply(Vector128<byte> bytes, byte* table, nuint key) => Apply(bytes, Vector128.Load(table + (key * 16)));

    /// <summary>Native AOT assumes only SSE2 by default, and then makes a loop of the portable call. It does look for SSSE3 at run time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<byte> Apply(Vector128<byte> bytes, Vector128<byte> indices) =>
        Ssse3.IsSupported ? Ssse3.Shuffle(bytes, indices) : Vector128.ShuffleNative(bytes, indices);

    /// <summary>The control byte of four lanes that each hold a length less one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static nuint Control(Vector128<int> extraBytes, out nuint length)
    {
        uint extras = Vector128.Shuffle(extraBytes.AsByte(), Vector128.Create(0x0C080400u).AsByte()).AsUInt32().ToScalar();
        length = ((extras * 0x01010101) >> 24) + 4;
        return (extras * 0x01041040) >> 24;
    }

    /// <summary>The bytes of the first lanes of a control byte.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Bytes(int control, int lanes)
    {
        uint fields = (uint)control & ((1u << (2 * lanes)) - 1);
        return lanes + BitOperations.PopCount(fields | ((fields & 0xAA) << 8));
    }

    private static bool Has(int key, int bit) => ((key >> bit) & 1) != 0;

    private static bool IsKept(int control, int at) => at % 4 <= ((control >> (at / 4 * 2)) & 3);

    private static IEnumerable<int> Starts(int key) => Enumerable.Range(0, 8).Where(bit => Has(key, bit));

    private static byte[] Table(int width, Func<int, IEnumerable<int>> indices) =>
        [.. Enumerable.Range(0, 256).SelectMany(key => indices(key).Concat(Enumerable.Repeat(Zero, width)).Take(width)).Select(index => (byte)index)];
}
