using System.Runtime.InteropServices;

namespace EdgeNode.Benchmarks.Codec;

/// <summary>The peer written in C, from Debian's libzstd1. It is left out if that is not installed.</summary>
internal static partial class Native
{
    private const string Zstd = "libzstd.so.1";

    public static bool HasZstd { get; } = NativeLibrary.TryLoad(Zstd, out _);

    [LibraryImport(Zstd, EntryPoint = "ZSTD_createCCtx")]
    public static partial nint CreateCompressor();

    [LibraryImport(Zstd, EntryPoint = "ZSTD_createDCtx")]
    public static partial nint CreateDecompressor();

    [LibraryImport(Zstd, EntryPoint = "ZSTD_compressCCtx")]
    public static partial nint Compress(nint context, Span<byte> destination, nint room, ReadOnlySpan<byte> source, nint length, int level);

    [LibraryImport(Zstd, EntryPoint = "ZSTD_decompressDCtx")]
    public static partial nint Decompress(nint context, Span<byte> destination, nint room, ReadOnlySpan<byte> source, nint length);
}
