using static EdgeNode.Codec.Packed.PackedFormat;

namespace EdgeNode.Codec.Packed;

/// <summary>Reads what <see cref="SequenceEncoder"/> writes.</summary>
internal static unsafe class SequenceDecoder
{
    /// <summary>Reads at least one integer into the room of a <see cref="Column{T}"/>.</summary>
    public static void Read(ref Cursor cursor, int flags, long* values, int count, ref long previous)
    {
        long value = values[0] = previous + ZigZag.Decode(cursor.ReadVarint());
        if (count > 1)
        {
            var predictor = (Predictor)((flags >> PredictorShift) & 3);
            long divisor = (flags & HasDivisor) != 0 ? (long)cursor.ReadVarint() : 1;
            long constant = predictor == Predictor.Previous ? 0 : ZigZag.Decode(cursor.ReadVarint());
            ListDecoder.Read(ref cursor, values + 1, count - 1);
            Accumulate(predictor, values + 1, values + count, value, divisor, constant * divisor);
        }

        previous = values[count - 1];
    }

    /// <summary>Turns residuals into values, in whole fours.</summary>
    private static void Accumulate(Predictor predictor, long* next, long* end, long value, long divisor, long step)
    {
        switch (predictor)
        {
            case Predictor.Slope:
                for (; next < end; next += 4)
                {
                    next[0] = value += step += next[0] * divisor;
                    next[1] = value += step += next[1] * divisor;
                    next[2] = value += step += next[2] * divisor;
                    next[3] = value += step += next[3] * divisor;
                }

                break;
            case Predictor.Level:
                for (value += step; next < end; next += 4)
                {
                    next[0] = value + (next[0] * divisor);
                    next[1] = value + (next[1] * divisor);
                    next[2] = value + (next[2] * divisor);
                    next[3] = value + (next[3] * divisor);
                }

                break;
            case Predictor.Previous when divisor == 1:
                for (; next < end; next += 4)
                {
                    next[0] = value += next[0];
                    next[1] = value += next[1];
                    next[2] = value += next[2];
                    next[3] = value += next[3];
                }

                break;
            default:
                // The steps come first, so that each value waits for only one addition to the one before.
                for (; next < end; next += 4)
                {
                    (long first, long second) = (step + (next[0] * divisor), step + (next[1] * divisor));
                    (long third, long fourth) = (step + (next[2] * divisor), step + (next[3] * divisor));
                    next[0] = value += first;
                    next[1] = value += second;
                    next[2] = value += third;
                    next[3] = value += fourth;
                }

                break;
        }
    }
}
