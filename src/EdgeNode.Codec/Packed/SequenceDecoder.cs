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
            PackedList.Read(ref cursor, (ulong*)values + 1, count - 1);
            Accumulate(predictor, values + 1, values + count, value, divisor, constant * divisor);
        }

        previous = values[count - 1];
    }

    private static void Accumulate(Predictor predictor, long* next, long* end, long value, long divisor, long step)
    {
        switch (predictor)
        {
            case Predictor.Slope:
                for (; next < end; next++)
                {
                    *next = value += step += ZigZag.Decode((ulong)*next) * divisor;
                }

                break;
            case Predictor.Level:
                for (value += step; next < end; next++)
                {
                    *next = value + (ZigZag.Decode((ulong)*next) * divisor);
                }

                break;
            default:
                for (; next < end; next++)
                {
                    *next = value += step + (ZigZag.Decode((ulong)*next) * divisor);
                }

                break;
        }
    }
}
