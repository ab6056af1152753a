using System.Runtime.Intrinsics;

namespace EdgeNode.Codec;

/// <summary>The caller's spans of <see cref="TelemetryReader.ReadColumns"/>, and how far they are filled.</summary>
internal ref struct ColumnRoom(Span<long> times, Span<long> mantissas, Span<byte> scales)
{
    private readonly Span<long> times = times;
    private readonly Span<long> mantissas = mantissas;
    private readonly Span<byte> scales = scales;

    public int Channels { get; } = mantissas.Length / times.Length;

    public int Rows { get; private set; }

    public readonly int RowsLeft => times.Length - Rows;

    public readonly Span<long> NextTimes(int rows) => times.Slice(Rows, rows);

    /// <summary>Adds values that lie row by row.</summary>
    public void AddRows(ReadOnlySpan<long> rowTimes, ReadOnlySpan<Value> values, int width)
    {
        rowTimes.CopyTo(NextTimes(rowTimes.Length));
        for (int channel = 0; channel < Math.Min(Channels, width); channel++)
        {
            Span<long> digits = mantissas.Slice(Next(channel), rowTimes.Length);
            Span<byte> decimals = scales.Slice(Next(channel), rowTimes.Length);
            for (int row = 0; row < digits.Length; row++)
            {
                ref readonly Value value = ref values[(row * width) + channel];
                (digits[row], decimals[row]) = (value.Mantissa, ScaleOf(value.FormCode));
            }
        }

        Advance(rowTimes.Length, width);
    }

    /// <summary>Fills in one channel of the next rows. A text's mantissa is its place in a table, which means nothing to the caller.</summary>
    public readonly void SetColumn(int channel, ReadOnlySpan<long> digits, ReadOnlySpan<byte> forms, bool mayHaveTexts)
    {
        digits.CopyTo(mantissas[Next(channel)..]);
        Span<byte> decimals = scales.Slice(Next(channel), forms.Length);
        int row = 0;
        for (; row <= forms.Length - Vector128<byte>.Count; row += Vector128<byte>.Count)
        {
            // The forms that are no number wrap to the top of a byte, where they are negative.
            Vector128<sbyte> scale = Vector128.LoadUnsafe(in forms[0], (uint)row).AsSByte() - Vector128.Create((sbyte)Form.Number);
            (scale | Vector128.LessThan(scale, Vector128<sbyte>.Zero)).AsByte().StoreUnsafe(ref decimals[0], (uint)row);
        }

        for (; row < forms.Length; row++)
        {
            decimals[row] = ScaleOf(forms[row]);
        }

        for (row = 0; mayHaveTexts && row < forms.Length; row++)
        {
            mantissas[Next(channel) + row] = forms[row] == Form.Text ? 0 : digits[row];
        }
    }

    /// <summary>Counts rows whose first channels are filled in. The rest are missing.</summary>
    public void Advance(int rows, int filledChannels)
    {
        for (int channel = filledChannels; channel < Channels; channel++)
        {
            mantissas.Slice(Next(channel), rows).Clear();
            scales.Slice(Next(channel), rows).Fill(TelemetryReader.NoScale);
        }

        Rows += rows;
    }

    private static byte ScaleOf(int form) => form < Form.Number ? TelemetryReader.NoScale : (byte)(form - Form.Number);

    private readonly int Next(int channel) => (channel * times.Length) + Rows;
}
