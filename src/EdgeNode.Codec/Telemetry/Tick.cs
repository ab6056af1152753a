using System.Numerics;
using System.Runtime.CompilerServices;
using EdgeNode.Codec.Packed;

namespace EdgeNode.Codec;

/// <summary>
/// What the stored times count: a second, or a tenth of it for each of <see cref="Decimals"/>. A writer uses the coarsest that has
/// held every time so far, so a fine <see cref="TimeUnit"/> costs nothing until the times need it.
/// </summary>
internal readonly struct Tick
{
    private readonly long inverse;
    private readonly long origin;
    private readonly ulong range;
    private readonly int zeros;

    public Tick(TimeUnit unit, int decimals)
    {
        (Decimals, zeros) = (decimals, unit.Decimals() - decimals);
        Units = Powers.Ten[zeros];
        inverse = (long)Divisor.Inverse((ulong)Units >> zeros);
        (First, Last) = (long.MinValue / Powers.Ten[9 - decimals], long.MaxValue / Powers.Ten[9 - decimals]);
        (origin, range) = (First << zeros, (ulong)(Last - First));
    }

    public int Decimals { get; }

    /// <summary>The stream's time units in one tick.</summary>
    public long Units { get; }

    /// <summary>The first count of ticks whose nanoseconds fit 64 bits.</summary>
    public long First { get; }

    public long Last { get; }

    /// <summary>Fails unless the time is in range and a whole count of ticks. Only a multiple comes out of the product and rotation in range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryCount(long time, out long ticks)
    {
        ulong sinceFirst = BitOperations.RotateRight((ulong)((time * inverse) - origin), zeros);
        ticks = First + (long)sinceFirst;
        return sinceFirst <= range;
    }

    /// <summary>Counts times that are in range, up to the first that is no whole count of ticks. Returns how many.</summary>
    public int CountAll(ReadOnlySpan<long> times, Span<long> ticks)
    {
        if (Units == 1)
        {
            times.CopyTo(ticks);
            return times.Length;
        }

        int count = 0;
        while (count < times.Length && TryCount(times[count], out ticks[count]))
        {
            count++;
        }

        return count;
    }
}
