using System.Numerics;
using System.Runtime.CompilerServices;
using static EdgeNode.Codec.Packed.PackedFormat;

namespace EdgeNode.Codec.Packed;

/// <summary>
/// Writes a group's numbers of one channel as a sequence of heads, which all have the same decimals. A number with fewer is padded
/// with zeros that the reader drops again. One with more keeps its extra digits in a tail, so that only it pays for them.
/// </summary>
internal static unsafe class DecimalEncoder
{
    public const int MaxBytes = 3 + SequenceEncoder.MaxBytes + (2 * PackedList.MaxBytes);

    // Estimates in tenths of a bit: a digit, each number's share of the list of tail lengths, and what a tail wastes.
    private const int DigitCost = 33;
    private const int TailListCost = 12;
    private const int TailCost = 25;

    /// <summary>How many numbers are tried first when looking for a common divisor.</summary>
    private const int DivisorSample = 12;

    /// <summary>Writes at least one number, adds its choices to <paramref name="flags"/>, and returns the end of what it wrote.</summary>
    public static byte* Write(byte* output, long* mantissas, byte* forms, int count, ref ChannelEncoding channel, ref int flags)
    {
        var allForms = new ReadOnlySpan<byte>(forms, count);
        if (!allForms.ContainsAnyExcept(forms[0]))
        {
            output = WriteScales(output, forms[0], forms[0], ref channel.Carried, ref flags);
            return SequenceEncoder.Write(output, mantissas, count, ref channel.Carried.Head, ref channel.Habit, ref flags);
        }

        Unsafe.SkipInit(out Column<long> headColumn);
        long* heads = (long*)&headColumn;
        (int least, int most) = Range(forms, count);
        int form = Choose(mantissas, allForms, least, most, heads);
        if (form == most)
        {
            output = WriteScales(output, form, least, ref channel.Carried, ref flags);
            return SequenceEncoder.Write(output, heads, count, ref channel.Carried.Head, ref channel.Habit, ref flags);
        }

        Unsafe.SkipInit(out Column<ulong> lengths);
        Unsafe.SkipInit(out Column<ulong> tails);
        int tailCount = SplitTails(heads, forms, count, form, most, (ulong*)&lengths, (ulong*)&tails);
        flags |= HasTails;
        output = WriteScales(output, form, least, ref channel.Carried, ref flags);
        output = SequenceEncoder.Write(output, heads, count, ref channel.Carried.Head, ref channel.Habit, ref flags);
        *output++ = (byte)(most - form);
        return PackedList.Write(PackedList.Write(output, (ulong*)&lengths, count), (ulong*)&tails, tailCount);
    }

    private static byte* WriteScales(byte* output, int form, int leastForm, ref PackedChannel channel, ref int flags)
    {
        (int scale, int leastScale) = (form - Form.Number, leastForm - Form.Number);
        if (scale == channel.Scale && leastScale == channel.LeastScale)
        {
            return output;
        }

        channel.SetScales(scale, leastScale);
        flags |= HasScales;
        (output[0], output[1]) = ((byte)scale, (byte)leastScale);
        return output + 2;
    }

    private static (int Least, int Most) Range(byte* forms, int count)
    {
        var all = new ReadOnlySpan<byte>(forms, count);
        (byte least, byte most) = (forms[0], forms[0]);
        for (int at; (at = all.IndexOfAnyExceptInRange(least, most)) >= 0; all = all[at..])
        {
            (least, most) = (Math.Min(least, all[at]), Math.Max(most, all[at]));
        }

        return (least, most);
    }

    /// <summary>Finds the cheapest form of the heads that loses nothing, and pads the numbers that have fewer decimals.</summary>
    private static int Choose(long* mantissas, ReadOnlySpan<byte> allForms, int least, int most, long* heads)
    {
        int count = allForms.Length;
        Span<int> costs = stackalloc int[most - least + 1];
        for (int form = least, covered = 0, padding = 0; form <= most; form++)
        {
            padding += covered;
            covered += allForms.Count((byte)form);
            costs[form - least] = (padding * DigitCost) + (form < most ? (count * TailListCost) + ((count - covered) * TailCost) : 0);
        }

        fixed (byte* forms = allForms)
        {
            // Sixteenths and widened floats have many decimals but few possible values, which the divisor will make up for.
            int excess = costs[^1] - costs[Cheapest(costs)];
            if (excess > 0
                && DivisorSaving(mantissas, forms, Math.Min(count, DivisorSample), least, most, heads) * count > excess
                && DivisorSaving(mantissas, forms, count, least, most, heads) * count > excess)
            {
                return most;
            }

            int best = Cheapest(costs);
            while (!TryPad(mantissas, forms, count, least, most, least + best, heads))
            {
                best = Cheapest(costs[..best]);
            }

            return least + best;
        }
    }

    private static int Cheapest(ReadOnlySpan<int> costs)
    {
        int best = 0;
        for (int i = 1; i < costs.Length; i++)
        {
            best = costs[i] <= costs[best] ? i : best;
        }

        return best;
    }

    /// <summary>The tenths of a bit that a divisor saves on each number, once all are padded.</summary>
    private static int DivisorSaving(long* mantissas, byte* forms, int count, int least, int most, long* heads)
    {
        if (!TryPad(mantissas, forms, count, least, most, most, heads))
        {
            return 0;
        }

        return 10 * BitOperations.Log2(Divisor.OfSteps(heads, count - 1));
    }

    /// <summary>Fails if padding overflows, or if the reader would drop a zero that was written. Padding to the least form never fails.</summary>
    private static bool TryPad(long* mantissas, byte* forms, int count, int least, int most, int form, long* heads)
    {
        Padding* paddings = stackalloc Padding[Form.Number + Value.MaxScale + 1];
        for (int written = least; written <= most; written++)
        {
            paddings[written] = new Padding(form - written, dropsZeros: written > least && written <= form);
        }

        for (long* end = mantissas + count; mantissas < end; mantissas++)
        {
            Padding* padding = paddings + *forms++;
            long mantissa = *mantissas;
            if ((ulong)(mantissa + padding->Reach) > padding->Span || Tenths.Key(mantissa) < padding->LeastKey)
            {
                return false;
            }

            *heads++ = mantissa * padding->Factor;
        }

        return true;
    }

    /// <summary>Lengths count down from the longest, since noisy numbers tend to be equally long. 0 stands for no tail.</summary>
    private static int SplitTails(long* heads, byte* forms, int count, int form, int most, ulong* lengths, ulong* tails)
    {
        int tailCount = 0;
        for (int i = 0; i < count; i++)
        {
            lengths[i] = 0;
            if (forms[i] > form)
            {
                lengths[i] = (uint)(most + 1 - forms[i]);
                tails[tailCount++] = Tail.Split(ref heads[i], forms[i] - form);
            }
        }

        return tailCount;
    }

    /// <summary>How the numbers of one form are padded, and which of them can be.</summary>
    private readonly struct Padding
    {
        public readonly long Factor;
        public readonly long Reach;
        public readonly ulong Span;
        public readonly ulong LeastKey;

        public Padding(int places, bool dropsZeros)
        {
            Factor = Powers.Ten[Math.Clamp(places, 0, Powers.MaxExponent)];
            Reach = places > Powers.MaxExponent ? 0 : long.MaxValue / Factor;
            Span = places <= 0 ? ulong.MaxValue : 2 * (ulong)Reach;
            LeastKey = dropsZeros ? Tenths.WholeKeys : 0;
        }
    }
}
