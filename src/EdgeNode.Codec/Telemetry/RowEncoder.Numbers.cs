using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static EdgeNode.Codec.TelemetryFormat;

namespace EdgeNode.Codec;

// Rows of plain numbers keep the decimals of the row before, so every cell is a step.
internal sealed partial class RowEncoder
{
    /// <summary>The numbers that <see cref="TryWriteNumbers"/> takes, or -1 while it takes none.</summary>
    private int numbersWidth = -1;

    /// <summary>Lets <see cref="TryWriteNumbers"/> go on with the decimals of the last row, which had a number for each channel.</summary>
    public void AcceptNumbers() => numbersWidth = channels > 0 ? channels : -1;

    public void RefuseNumbers() => numbersWidth = -1;

    /// <summary>Fails, and changes nothing, if there is no room or a step is so far that its varint may have wrapped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryWriteNumbers(long time, ReadOnlySpan<long> numbers)
    {
        long step = time - lastTime;
        ulong record = ZigZag.Encode(step - lastStep) + FirstRowRecord;
        if (numbers.Length != numbersWidth || heldCount > spareVarints || record < FirstRowRecord)
        {
            return false;
        }

        ref long last = ref MemoryMarshal.GetArrayDataReference(mantissas);
        ref long number = ref MemoryMarshal.GetReference(numbers);
        ref ulong row = ref NextHeld;
        row = record;
        if (numbers.Length == 1)
        {
            if (!TryWriteStep(ref Unsafe.Add(ref row, 1), number, ref last))
            {
                return false;
            }
        }
        else if (!TryWritePairs(ref Unsafe.Add(ref row, 1), ref number, ref last, numbers.Length))
        {
            return false;
        }

        lastTime = time;
        lastStep = step;
        heldCount += numbers.Length + 1;
        return true;
    }

    /// <summary>For two numbers or more. The last pair may overlap the one before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryWritePairs(ref ulong cell, ref long number, ref long last, int count)
    {
        nuint lastPair = (uint)count - 2;
        Vector128<long> union = WritePair(ref cell, ref number, ref last, lastPair);
        for (nuint pair = 0; pair < lastPair; pair += 2)
        {
            union |= WritePair(ref cell, ref number, ref last, pair);
        }

        if (union.ExtractMostSignificantBits() != 0)
        {
            return false;
        }

        for (nuint pair = 0; pair < lastPair; pair += 2)
        {
            Vector128.LoadUnsafe(ref number, pair).StoreUnsafe(ref last, pair);
        }

        Vector128.LoadUnsafe(ref number, lastPair).StoreUnsafe(ref last, lastPair);
        return true;
    }

    /// <summary>Returns the two steps in ZigZag form.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<long> WritePair(ref ulong cell, ref long number, ref long last, nuint at)
    {
        Vector128<long> step = Vector128.LoadUnsafe(ref number, at) - Vector128.LoadUnsafe(ref last, at);
        Vector128<long> zigZag = (step + step) ^ Vector128.LessThan(step, Vector128<long>.Zero);
        (zigZag.AsUInt64() + Vector128.Create((ulong)FirstDeltaCell)).StoreUnsafe(ref cell, at);
        return zigZag;
    }
}
