using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EdgeNode.Codec.Bulk;

/// <summary>
/// Moves values of 32 or 64 bits between memory and unsigned lanes, through ZigZag if <typeparamref name="T"/> is signed.
/// The compiler removes the tests of the type.
/// </summary>
internal static unsafe class Elements<T>
    where T : unmanaged
{
    public static ulong MaxValue => sizeof(T) == sizeof(uint) ? uint.MaxValue : ulong.MaxValue;

    public static bool IsSigned
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => typeof(T) == typeof(int) || typeof(T) == typeof(long);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Load(T* at) => sizeof(T) == sizeof(uint)
        ? IsSigned ? ZigZag.Encode(*(int*)at) : *(uint*)at
        : IsSigned ? ZigZag.Encode(*(long*)at) : *(ulong*)at;

    /// <summary>Loads a vector's worth, in lanes as wide as <typeparamref name="T"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<ulong> Load128(T* at)
    {
        Vector128<T> values = Vector128.Load(at);
        return (IsSigned ? (values + values) ^ Vector128.LessThan(values, Vector128<T>.Zero) : values).AsUInt64();
    }

    /// <summary>Loads eight values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<ulong> Load512(T* at)
    {
        Vector512<long> values = sizeof(T) == sizeof(long) ? Vector512.Load((long*)at)
            : IsSigned ? Vector512.WidenLower(Vector256.Load((int*)at).ToVector512Unsafe())
            : Vector512.WidenLower(Vector256.Load((uint*)at).ToVector512Unsafe()).AsInt64();
        return (IsSigned ? (values + values) ^ (values >> 63) : values).AsUInt64();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(T* at, ulong value)
    {
        value = IsSigned ? (ulong)ZigZag.Decode(value) : value;
        *at = sizeof(T) == sizeof(uint) ? Unsafe.BitCast<uint, T>((uint)value) : Unsafe.BitCast<ulong, T>(value);
    }

    /// <summary>Stores eight values below 2^15.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(T* at, Vector128<short> values)
    {
        values = IsSigned ? (values >>> 1) ^ -(values & Vector128<short>.One) : values;
        StoreDecoded(at, Vector128.WidenLower(values));
        StoreDecoded(at + 4, Vector128.WidenUpper(values));
    }

    /// <summary>Stores four values below 2^31.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(T* at, Vector128<int> values) => StoreDecoded(at, IsSigned ? (values >>> 1) ^ -(values & Vector128<int>.One) : values);

    /// <summary>Stores two values of 64 bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(T* at, Vector128<ulong> values) => (IsSigned ? (values >>> 1) ^ -(values & Vector128<ulong>.One) : values).Store((ulong*)at);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(T* at, Vector512<ulong> values)
    {
        values = IsSigned ? (values >> 1) ^ -(values & Vector512<ulong>.One) : values;
        if (sizeof(T) == sizeof(uint))
        {
            Vector256.Narrow(values.GetLower(), values.GetUpper()).Store((uint*)at);
        }
        else
        {
            values.Store((ulong*)at);
        }
    }

    /// <summary>Stores four values as they are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreDecoded(T* at, Vector128<int> values)
    {
        if (sizeof(T) == sizeof(int))
        {
            values.Store((int*)at);
        }
        else
        {
            Vector128.WidenLower(values).Store((long*)at);
            Vector128.WidenUpper(values).Store((long*)at + 2);
        }
    }
}
