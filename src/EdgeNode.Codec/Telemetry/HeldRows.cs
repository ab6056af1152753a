using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static EdgeNode.Codec.TelemetryFormat;

namespace EdgeNode.Codec;

/// <summary>
/// Rows of plain numbers for the row layout, gathered so that many are encoded at once on the vector unit. A row is held as its
/// time step and its numbers, after a copy of the row that was written last. So every varint is one slot less that of a row before.
/// </summary>
internal struct HeldRows
{
    private const int UsualSlots = 1024;

    private long[] slots;
    private long lastTime;
    private int used;

    /// <summary>The last slot at which a row may begin.</summary>
    private int lastStart;

    /// <summary>The slots of a row, or 0 while none is taken.</summary>
    private int stride;

    public readonly bool IsOpen => stride != 0;

    /// <summary>Allocates for this many channels, and returns the bytes that writing may then reserve.</summary>
    public int EnsureCapacity(int channels)
    {
        if (slots is null || slots.Length < 4 * (channels + 1))
        {
            slots = new long[Math.Max(UsualSlots, 8 * (channels + 1))];
        }

        return slots.Length * Leb128.MaxLength;
    }

    /// <summary>Begins to take the rows that follow this one, which has been written.</summary>
    public void Open(long time, long step, ReadOnlySpan<long> numbers)
    {
        (lastTime, slots[0]) = (time, step);
        numbers.CopyTo(slots.AsSpan(1));
        stride = numbers.Length + 1;
        (used, lastStart) = (stride, slots.Length - stride);
    }

    /// <summary>Takes no more rows, and drops any that are held.</summary>
    public void Close() => stride = 0;

    /// <summary>The last row that was written.</summary>
    public readonly ReadOnlySpan<long> Last(out long time, out long step)
    {
        (time, step) = (lastTime, slots[0]);
        return slots.AsSpan(1, stride - 1);
    }

    /// <summary>Fails when it is closed or full, or the row has another length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryAdd(long time, ReadOnlySpan<long> numbers)
    {
        int at = used;
        if (numbers.Length + 1 != stride || at > lastStart)
        {
            return false;
        }

        ref long slot = ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(slots), (uint)at);
        slot = time - lastTime;
        lastTime = time;
        used = at + numbers.Length + 1;
        slot = ref Unsafe.Add(ref slot, 1);
        ref long number = ref MemoryMarshal.GetReference(numbers);
        if (numbers.Length == 1)
        {
            slot = number;
            return true;
        }

        // Two at a time from the end. The first pair may overlap the second.
        for (nint pair = (nint)(uint)numbers.Length - 2; pair > 0; pair -= 2)
        {
            Vector128.LoadUnsafe(ref number, (nuint)pair).StoreUnsafe(ref slot, (nuint)pair);
        }

        Vector128.LoadUnsafe(ref number).StoreUnsafe(ref slot);
        return true;
    }

    /// <summary>Writes the rows that are held.</summary>
    public void WriteTo(Staging staging, ReadOnlySpan<byte> forms)
    {
        int count = used - stride;
        if (!IsOpen || count == 0)
        {
            return;
        }

        Span<ulong> varints = MemoryMarshal.Cast<long, ulong>(slots.AsSpan(0, count));
        if (ToVarints(count))
        {
            int room = count * Leb128.MaxLength;
            staging.Advance((nuint)Leb128.WriteMany(MemoryMarshal.CreateSpan(ref staging.Reserve(room), room), varints));
        }
        else
        {
            WriteWithFarSteps(staging, varints, forms);
        }

        slots.AsSpan(count, stride).CopyTo(slots);
        used = stride;
    }

    /// <summary>Overwrites each row with the varints of the next. False if a step is so far that its varint may have wrapped.</summary>
    private readonly bool ToVarints(int count)
    {
        ref long before = ref MemoryMarshal.GetArrayDataReference(slots);
        ref long after = ref Unsafe.Add(ref before, stride);
        Vector128<long> seen = Vector128<long>.Zero;
        nuint at = 0;
        for (nuint end = (uint)count & ~1u; at < end; at += 2)
        {
            Vector128<long> step = Vector128.LoadUnsafe(ref after, at) - Vector128.LoadUnsafe(ref before, at);
            Vector128<long> zigZag = (step + step) ^ Vector128.LessThan(step, Vector128<long>.Zero);
            seen |= zigZag;
            (zigZag + Vector128.Create((long)FirstDeltaCell)).StoreUnsafe(ref before, at);
        }

        long last = 0;
        if (at < (uint)count)
        {
            last = (long)ZigZag.Encode(Unsafe.Add(ref after, at) - Unsafe.Add(ref before, at));
            Unsafe.Add(ref before, at) = last + FirstDeltaCell;
        }

        for (nuint record = 0, end = (uint)count, apart = (uint)stride; record < end; record += apart)
        {
            Unsafe.Add(ref before, record) += FirstRowRecord - FirstDeltaCell;
        }

        return (seen[0] | seen[1] | last) >= 0;
    }

    private readonly void WriteWithFarSteps(Staging staging, ReadOnlySpan<ulong> varints, ReadOnlySpan<byte> forms)
    {
        for (int at = 0; at < varints.Length; at++)
        {
            int channel = (at % stride) - 1;
            ulong first = channel < 0 ? FirstRowRecord : FirstDeltaCell;
            if (varints[at] >= first)
            {
                staging.WriteVarint(varints[at]);
                continue;
            }

            staging.WriteVarint(channel < 0 ? FarRowRecord : NewScaleCell);
            if (channel >= 0)
            {
                staging.WriteVarint((ulong)(forms[channel] - Form.Number));
            }

            staging.WriteVarint(varints[at] - first);
        }
    }
}
