using System.Runtime.InteropServices;

namespace EdgeNode.Codec.Tests;

/// <summary>Memory that ends at a page which may not be touched, so that reading or writing past the end stops the process.</summary>
internal sealed unsafe partial class Fence : System.Buffers.MemoryManager<byte>
{
    private const int Bytes = 1 << 18;
    private const int ReadAndWrite = 3;
    private readonly byte* start = (byte*)NativeMemory.AlignedAlloc((nuint)(Bytes + Environment.SystemPageSize), (nuint)Environment.SystemPageSize);

    public Fence() => Assert.Equal(0, Protect(start + Bytes, (nuint)Environment.SystemPageSize, 0));

    public Span<T> Last<T>(int count)
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(GetSpan()[^(count * sizeof(T))..]);

    public Span<T> Holding<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        values.CopyTo(Last<T>(values.Length));
        return Last<T>(values.Length);
    }

    public override Span<byte> GetSpan() => new(start, Bytes);

    public override System.Buffers.MemoryHandle Pin(int elementIndex = 0) => new(start + elementIndex);

    public override void Unpin()
    {
    }

    protected override void Dispose(bool disposing)
    {
        Assert.Equal(0, Protect(start + Bytes, (nuint)Environment.SystemPageSize, ReadAndWrite));
        NativeMemory.AlignedFree(start);
    }

    [LibraryImport("libc", EntryPoint = "mprotect")]
    private static partial int Protect(byte* address, nuint length, int access);
}
