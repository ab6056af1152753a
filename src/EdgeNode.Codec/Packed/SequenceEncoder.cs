using System.Numerics;
using System.Runtime.CompilerServices;
using static EdgeNode.Codec.Packed.PackedFormat;

namespace EdgeNode.Codec.Packed;

/// <summary>What suited a column lately. Signals keep their character, so trying everything on every group would waste time.</summary>
internal struct SequenceHabit
{
    public Predictor Predictor;
    public bool HadDivisor;
    public int GroupsUntilReview;
}

/// <summary>Writes signed integers as the first, a common divisor, and a list of what a predictor misses. Arithmetic wraps at 64 bits.</summary>
internal static unsafe class SequenceEncoder
{
    public const int MaxBytes = (3 * Leb128.MaxLength) + PackedList.MaxBytes;
    private const int GroupsPerReview = 4;

    /// <summary>Writes at least one integer, adds its choices to <paramref name="flags"/>, and returns the end of what it wrote.</summary>
    public static byte* Write(byte* output, long* values, int count, ref long previous, ref SequenceHabit habit, ref int flags)
    {
        output = PackedList.WriteVarint(output, ZigZag.Encode(values[0] - previous));
        previous = values[--count];
        if (count == 0)
        {
            return output;
        }

        Unsafe.SkipInit(out Column<long> stepColumn);
        Unsafe.SkipInit(out Column<long> residualColumn);
        long* steps = (long*)&stepColumn;
        long* residuals = (long*)&residualColumn;
        Subtract(values + 1, values, steps, count);
        if (!new ReadOnlySpan<long>(steps, count).ContainsAnyExcept(steps[0]))
        {
            return WriteEvenSteps(output, steps[0], ref flags);
        }

        bool review = --habit.GroupsUntilReview < 0;
        ulong divisor = review || habit.HadDivisor ? Divisor.Of(steps, count) : 1;
        habit.HadDivisor = divisor > 1;
        if (divisor > 1)
        {
            flags |= HasDivisor;
            output = PackedList.WriteVarint(output, divisor);
            Divisor.Divide(steps, count, divisor);
        }

        if (review)
        {
            (habit.Predictor, habit.GroupsUntilReview) = (Choose(steps, count, residuals), GroupsPerReview - 1);
        }

        long constant = Predict(habit.Predictor, steps, count, residuals);
        flags |= (int)habit.Predictor << PredictorShift;
        output = habit.Predictor == Predictor.Previous ? output : PackedList.WriteVarint(output, ZigZag.Encode(constant));
        return PackedList.Write(output, (ulong*)residuals, count);
    }

    /// <summary>Writes up to a vector's length beyond <paramref name="count"/>.</summary>
    public static void Subtract(long* left, long* right, long* differences, int count)
    {
        for (int i = 0; i < count; i += Vector<long>.Count)
        {
            (Vector.Load(left + i) - Vector.Load(right + i)).Store(differences + i);
        }
    }

    private static byte* WriteEvenSteps(byte* output, long step, ref int flags)
    {
        if (step != 0)
        {
            flags |= (int)Predictor.Step << PredictorShift;
            output = PackedList.WriteVarint(output, ZigZag.Encode(step));
        }

        *output = 0;
        return output + 1;
    }

    private static Predictor Choose(long* steps, int count, long* residuals)
    {
        (Predictor best, int fewestBytes) = (Predictor.Previous, int.MaxValue);
        for (Predictor predictor = Predictor.Previous; predictor <= Predictor.Level; predictor++)
        {
            long constant = Predict(predictor, steps, count, residuals);
            new Span<long>(residuals + count, BlockLength).Clear();

            // The choice also stands for the next groups, so the plainest predictor wins unless another is clearly better.
            int bytes = predictor == Predictor.Previous ? 0 : 1 + Leb128.Length(ZigZag.Encode(constant));
            for (int i = 0; i < count; i += BlockLength)
            {
                bytes += Word.Width(Block.Union((ulong*)residuals + i));
            }

            (best, fewestBytes) = bytes < fewestBytes ? (predictor, bytes) : (best, fewestBytes);
        }

        return best;
    }

    /// <summary>Fills in the residuals, in ZigZag form, and returns the predictor's constant.</summary>
    private static long Predict(Predictor predictor, long* steps, int count, long* residuals)
    {
        switch (predictor)
        {
            case Predictor.Slope:
                residuals[0] = 0;
                Subtract(steps + 1, steps, residuals + 1, count - 1);
                Center(residuals, 0, residuals, count);
                return steps[0];
            case Predictor.Level:
                long sum = 0;
                long level = 0;
                for (int i = 0; i < count; i++)
                {
                    sum += residuals[i] = level += steps[i];
                }

                return Center(residuals, sum / count, residuals, count);
            default:
                return Center(steps, predictor == Predictor.Step ? Typical(steps, count) : 0, residuals, count);
        }
    }

    private static long Center(long* values, long center, long* residuals, int count)
    {
        var centers = new Vector<long>(center);
        for (int i = 0; i < count; i += Vector<long>.Count)
        {
            Vector<long> offsets = Vector.Load(values + i) - centers;
            ((offsets + offsets) ^ Vector.LessThan(offsets, Vector<long>.Zero)).Store(residuals + i);
        }

        return center;
    }

    /// <summary>Tukey's ninther: near the median, so that a gap in a clock's steps does not move it.</summary>
    private static long Typical(long* values, int count)
    {
        int apart = count / 9;
        return apart == 0 ? Median(values, count / 3) : Median(Median(values, apart), Median(values + (3 * apart), apart), Median(values + (6 * apart), apart));
    }

    private static long Median(long* values, int apart) => Median(values[0], values[apart], values[2 * apart]);

    private static long Median(long a, long b, long c) => Math.Max(Math.Min(a, b), Math.Min(Math.Max(a, b), c));
}
