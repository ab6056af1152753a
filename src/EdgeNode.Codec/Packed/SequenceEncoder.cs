using System.Runtime.CompilerServices;
using static EdgeNode.Codec.Packed.PackedFormat;

namespace EdgeNode.Codec.Packed;

/// <summary>What suited a column lately. Signals keep their character, so trying everything on every group would waste time.</summary>
internal struct SequenceHabit
{
    public Predictor Predictor;
    public ulong Divisor;
    public int GroupsUntilReview;

    /// <summary>How many reviews in a row have clearly kept the predictor. Each doubles the wait for the next.</summary>
    public int Confirmations;
}

/// <summary>Writes signed integers as the first, a common divisor, and a list of what a predictor misses. Arithmetic wraps at 64 bits.</summary>
internal static unsafe class SequenceEncoder
{
    public const int MaxBytes = (3 * Leb128.MaxLength) + PackedList.MaxBytes;
    private const int GroupsPerReview = 4;
    private const int MaxConfirmations = 2;

    /// <summary>Writes at least one integer, adds its choices to <paramref name="flags"/>, and returns the end of what it wrote.</summary>
    public static byte* Write(byte* output, long* values, int count, ref long previous, ref SequenceHabit habit, ref int flags)
    {
        output = PackedList.WriteVarint(output, ZigZag.Encode(values[0] - previous));
        int steps = count - 1;
        previous = values[steps];
        if (steps == 0)
        {
            return output;
        }

        if (HasEvenSteps(values, steps))
        {
            return WriteEvenSteps(output, values[1] - values[0], ref flags);
        }

        Unsafe.SkipInit(out Column<long> quotients);
        Unsafe.SkipInit(out Column<long> residuals);
        bool review = --habit.GroupsUntilReview < 0;
        if (review || (habit.Divisor > 1 && !Divisor.TryDivide(values, count, habit.Divisor, (long*)&quotients)))
        {
            ulong divisor = Divisor.OfSteps(values, steps);
            habit.Divisor = divisor > 1 && Divisor.TryDivide(values, count, divisor, (long*)&quotients) ? divisor : 1;
        }

        if (habit.Divisor > 1)
        {
            flags |= HasDivisor;
            output = PackedList.WriteVarint(output, habit.Divisor);
            values = (long*)&quotients;
        }

        if (review)
        {
            (Predictor best, bool isClear) = Prediction.Choose(values, steps);
            habit.Confirmations = isClear && best == habit.Predictor ? Math.Min(habit.Confirmations + 1, MaxConfirmations) : 0;
            (habit.Predictor, habit.GroupsUntilReview) = (best, (GroupsPerReview << habit.Confirmations) - 1);
        }

        long constant = Prediction.Residuals(habit.Predictor, values, steps, (long*)&residuals);
        flags |= (int)habit.Predictor << PredictorShift;
        output = habit.Predictor == Predictor.Previous ? output : PackedList.WriteVarint(output, ZigZag.Encode(constant));
        return PackedList.Write(output, (ulong*)&residuals, steps);
    }

    private static bool HasEvenSteps(long* values, int steps)
    {
        long step = values[1] - values[0];
        if (values[steps] - values[0] != step * steps)
        {
            return false;
        }

        long uneven = 0;
        for (long* end = values + steps; values < end && uneven == 0; values++)
        {
            uneven = values[1] - values[0] - step;
        }

        return uneven == 0;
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
}
