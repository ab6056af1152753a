using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static EdgeNode.Codec.TelemetryFormat;

namespace EdgeNode.Codec;

// A plain row has a time from 1970 on, and a step in every cell. So it takes one varint for each, and no cell needs a branch.
internal sealed unsafe partial class RowDecoder
{
    /// <summary>Adds up the plain rows with which the varints begin, and returns how many.</summary>
    private int AddUpPlainRows(ulong* varints, int count, in Tick tick, Span<long> times, Span<Value> values)
    {
        Span<RowChannel> channels = CollectionsMarshal.AsSpan(states);
        int width = channels.Length;
        for (int i = 0; i < width; i++)
        {
            Value.SetDigits(ref values[i], channels[i].NumberForm, channels[i].Mantissa);
        }

        times = times[..Math.Min(times.Length, count / (width + 1))];
        int rows = width == 1 ? AddUpOneChannel(varints, tick, times, ref values[0]) : AddUpChannels(varints, tick, times, ref values[0], (uint)width);
        for (int i = 0; rows > 0 && i < width; i++)
        {
            channels[i].Mantissa = values[((rows - 1) * width) + i].Mantissa;
        }

        return rows;
    }

    /// <summary>All that this loop needs stays in registers. At first, <paramref name="value"/> holds the number before.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int AddUpOneChannel(ulong* at, in Tick tick, Span<long> times, ref Value value)
    {
        (long time, long step) = (lastTime, lastStep);
        (long mantissa, int form) = (value.Mantissa, value.FormCode);
        int row = 0;
        for (; row < times.Length && at[0] >= FirstRowRecord && at[1] >= FirstDeltaCell; row++)
        {
            long nextStep = step + ZigZag.Decode(at[0] - FirstRowRecord);
            if ((ulong)(time + nextStep) > (ulong)tick.Last)
            {
                break;
            }

            step = nextStep;
            time += step;
            times[row] = time * tick.Units;
            mantissa += ZigZag.Decode(at[1] - FirstDeltaCell);
            Value.SetDigits(ref value, form, mantissa);
            value = ref Unsafe.Add(ref value, 1);
            at += 2;
        }

        (lastTime, lastStep) = (time, step);
        return row;
    }

    /// <summary>Makes each row from the one before, two channels at a time. At first, the first row holds the numbers before.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int AddUpChannels(ulong* at, in Tick tick, Span<long> times, ref Value value, nuint width)
    {
        (long time, long step) = (lastTime, lastStep);
        ref Value before = ref value;
        int row = 0;
        for (; row < times.Length && *at >= FirstRowRecord; row++)
        {
            long nextStep = step + ZigZag.Decode(*at - FirstRowRecord);
            ref Value first = ref value;
            ulong* rowEnd = at + 1 + width;
            Vector128<long> marks = Vector128<long>.Zero;
            for (at += 1; at < rowEnd - 1; at += 2)
            {
                Vector128<long> steps = DecodeSteps(Vector128.Load((long*)at), ref marks);
                Value.SetStepped(ref value, in before, steps & Vector128.Create(-1, 0));
                Value.SetStepped(ref Unsafe.Add(ref value, 1), in Unsafe.Add(ref before, 1), Vector128.Shuffle(steps, Vector128.Create(1, 2)));
                value = ref Unsafe.Add(ref value, 2);
                before = ref Unsafe.Add(ref before, 2);
            }

            if (at < rowEnd)
            {
                Value.SetStepped(ref value, in before, DecodeSteps(Vector128.Create((long)*at, FirstDeltaCell), ref marks));
                value = ref Unsafe.Add(ref value, 1);
                at += 1;
            }

            if (marks.ExtractMostSignificantBits() != 0 || (ulong)(time + nextStep) > (ulong)tick.Last)
            {
                break;
            }

            step = nextStep;
            time += step;
            times[row] = time * tick.Units;
            before = ref first;
        }

        (lastTime, lastStep) = (time, step);
        return row;
    }

    /// <summary>A cell that is no step, or a very large one, sets the top bit of its lane in <paramref name="marks"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<long> DecodeSteps(Vector128<long> cells, ref Vector128<long> marks)
    {
        Vector128<long> zigZag = cells - Vector128.Create((long)FirstDeltaCell);
        marks |= zigZag;
        return (zigZag >>> 1) ^ -(zigZag & Vector128<long>.One);
    }
}
