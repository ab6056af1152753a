using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EdgeNode.Codec.Bulk;

/// <summary>The ways to code many values. All give the same result.</summary>
internal enum VectorPath
{
    Scalar,

    /// <summary>SSE on x64, NEON on arm64.</summary>
    Vector128,

    /// <summary>AVX-512 with its byte permutations.</summary>
    Vector512,
}

internal static class Vectors
{
    public static bool Has512 => Vector512.IsHardwareAccelerated && Avx512Vbmi.IsSupported && Avx512Vbmi2.IsSupported;

    public static VectorPath Widest => Has512 ? VectorPath.Vector512
        : Vector128.IsHardwareAccelerated && BitConverter.IsLittleEndian ? VectorPath.Vector128
        : VectorPath.Scalar;
}
