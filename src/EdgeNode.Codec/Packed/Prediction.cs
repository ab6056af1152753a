using System.Numerics;
using System.Runtime.CompilerServices;
using static EdgeNode.Codec.Packed.PackedFormat;

namespace EdgeNode.Codec.Packed;

/// <summary>What each <see cref="Predictor"/> misses. There is one value more than there are steps, and all pointers have the room of a <see cref="Column{T}"/>.</summary>
internal static unsafe class Prediction
{
    private const int ClearLeadBytes = 6;

    /// <summary>The predictor whose residuals take the fewest bytes, and whether it clearly beats those that are not its twin.</summary>
    public static (Predictor Best, bool IsClear) Choose(long* values, int steps)
    {
        Unsafe.SkipInit(out Column<long> column);
        long* residuals = (long*)&column;
        Span<int> costs = stackalloc int[(int)Predictor.Level + 1];
        Predictor best = Predictor.Previous;
        for (Predictor predictor = Predictor.Previous; predictor <= Predictor.Level; predictor++)
        {
            long constant = Residuals(predictor, values, steps, residuals);
            new Span<long>(residuals + steps, BlockLength).Clear();

            // The choice also stands for the next groups, so the plainest predictor wins unless another is clearly better.
            int bytes = predictor == Predictor.Previous ? 0 : 1 + Leb128.Length(ZigZag.Encode(constant));
            for (long* block = residuals; block < residuals + steps; block += BlockLength)
            {
                bytes += Word.Width(BitBlock.Union((ulong*)block));
            }

            costs[(int)predictor] = bytes;
            best = bytes < costs[(int)best] ? predictor : best;
        }

        // A constant step and none are twins: they nearly always cost about the same.
        (int wander, int slope, int level) = (Math.Min(costs[(int)Predictor.Previous], costs[(int)Predictor.Step]), costs[(int)Predictor.Slope], costs[(int)Predictor.Level]);
        return (best, Median(wander, slope, level) - costs[(int)best] >= ClearLeadBytes);
    }

    /// <summary>Fills in one residual for each step, in ZigZag form, and returns the predictor's constant.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static long Residuals(Predictor predictor, long* values, int steps, long* residuals)
    {
        long* end = values + steps;
        switch (predictor)
        {
            case Predictor.Slope:
                *residuals++ = 0;
                for (long* at = values + 1; at < end; at += Vector<long>.Count, residuals += Vector<long>.Count)
                {
                    Vector<long> middle = Vector.Load(at);
                    Store(Vector.Load(at + 1) - middle - middle + Vector.Load(at - 1), residuals);
                }

                return values[1] - values[0];
            case Predictor.Level:
                long mean = MeanOffset(values, steps);
                var level = new Vector<long>(values[0] + mean);
                for (; values < end; values += 2 * Vector<long>.Count, residuals += 2 * Vector<long>.Count)
                {
                    Store(Vector.Load(values + 1) - level, residuals);
                    Store(Vector.Load(values + Vector<long>.Count + 1) - level, residuals + Vector<long>.Count);
                }

                return mean;
            default:
                long typical = predictor == Predictor.Step ? TypicalStep(values, steps) : 0;
                var step = new Vector<long>(typical);
                for (; values < end; values += 2 * Vector<long>.Count, residuals += 2 * Vector<long>.Count)
                {
                    Store(Vector.Load(values + 1) - Vector.Load(values) - step, residuals);
                    Store(Vector.Load(values + Vector<long>.Count + 1) - Vector.Load(values + Vector<long>.Count) - step, residuals + Vector<long>.Count);
                }

                return typical;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector<long> misses, long* residuals) => ((misses + misses) ^ Vector.LessThan(misses, Vector<long>.Zero)).Store(residuals);

    private static long MeanOffset(long* values, int steps)
    {
        long sum = 0;
        long* at = values + 1, end = at + steps;
        for (; at + 4 <= end; at += 4)
        {
            sum += at[0] + at[1] + at[2] + at[3];
        }

        for (; at < end; at++)
        {
            sum += *at;
        }

        return (sum - (values[0] * steps)) / steps;
    }

    /// <summary>Tukey's ninther: near the median, so that a gap in a clock's steps does not move it.</summary>
    private static long TypicalStep(long* values, int steps)
    {
        int apart = steps / 9;
        return apart == 0
            ? MedianStep(values, steps / 3)
            : Median(MedianStep(values, apart), MedianStep(values + (3 * apart), apart), MedianStep(values + (6 * apart), apart));
    }

    private static long MedianStep(long* values, int apart) =>
        Median(values[1] - values[0], values[apart + 1] - values[apart], values[(2 * apart) + 1] - values[2 * apart]);

    private static long Median(long a, long b, long c) => Math.Max(Math.Min(a, b), Math.Min(Math.Max(a, b), c));
}
