using System.Runtime.CompilerServices;

namespace EdgeNode.Codec;

// For a caller with plain numbers. The bytes are those that WriteRow gives for the same values.
public sealed partial class TelemetryWriter
{
    /// <summary>How many of the first channels have a fixed count of decimals.</summary>
    private int numberChannels;
    private byte[] numberForms = [];
    private Value[] rowOfValues = [];
    private long[] rowOfNumbers = [];

    /// <summary>
    /// Adds a channel whose numbers have a fixed count of decimals, so that with 2, the number 425 stands for 4.25.
    /// <see cref="WriteRow"/> can still give it any value, such as a failed read.
    /// </summary>
    /// <exception cref="ArgumentException">The channel is not <see cref="Channel.IsValid"/>, or the decimals are not between 0 and <see cref="Value.MaxScale"/>.</exception>
    /// <exception cref="InvalidOperationException">The stream is complete, or has <see cref="Channel.MaxCount"/> channels.</exception>
    public int AddChannel(Channel channel, int decimals)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)decimals, (uint)Value.MaxScale, nameof(decimals));
        int place = AddChannel(channel);
        if (place != numberChannels)
        {
            return place;
        }

        if (place == numberForms.Length)
        {
            Array.Resize(ref numberForms, Math.Max(4, place * 2));
            (rowOfValues, rowOfNumbers) = (new Value[numberForms.Length], new long[numberForms.Length]);
        }

        numberForms[numberChannels++] = (byte)(Form.Number + decimals);
        return place;
    }

    /// <summary>Writes a row of numbers. A row that is refused writes nothing, and the stream can go on.</summary>
    /// <param name="time">In <see cref="Unit"/> since 1970 UTC, between the years 1678 and 2262. It may step back.</param>
    /// <param name="numbers">One for each channel, with that channel's decimals.</param>
    /// <exception cref="ArgumentException">The time is out of range, or there is not one number for each channel.</exception>
    /// <exception cref="InvalidOperationException">The stream is complete, or a channel was added without its decimals.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteNumbers(long time, params ReadOnlySpan<long> numbers)
    {
        if (rows is null || !tick.TryCount(time, out long ticks) || !rows.TryWriteNumbers(ticks, numbers))
        {
            WriteAnyNumbers(time, numbers);
        }
    }

    /// <summary>Writes many rows of numbers, which is the fastest way for the packed layout. If they are refused, none is written.</summary>
    /// <param name="times">A time for each row, as for <see cref="WriteNumbers"/>.</param>
    /// <param name="columns">All the numbers of the first channel, then all those of the second, and so on.</param>
    /// <exception cref="ArgumentException">A time is out of range, or there is not one number for each row and channel.</exception>
    /// <exception cref="InvalidOperationException">The stream is complete, or a channel was added without its decimals.</exception>
    public void WriteColumns(ReadOnlySpan<long> times, ReadOnlySpan<long> columns)
    {
        RequireNumbers(times.Length, columns);
        (long first, long last) = Unit.Range();
        if (times.IndexOfAnyExceptInRange(first, last) is >= 0 and int bad)
        {
            throw OutOfRange(times[bad]);
        }

        Span<long> numbers = rowOfNumbers.AsSpan(0, numberChannels);
        for (int row = 0; row < times.Length;)
        {
            int taken = packed is null || numbers.IsEmpty ? 0 : packed.WriteColumns(times[row..], columns[row..], times.Length, numberForms, tick);
            if (taken > 0)
            {
                row += taken;
                continue;
            }

            for (int i = 0; i < numbers.Length; i++)
            {
                numbers[i] = columns[(i * times.Length) + row];
            }

            WriteNumbers(times[row++], numbers);
        }
    }

    /// <summary>Writes the row as values, which takes care of room, of new decimals and of the tick.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void WriteAnyNumbers(long time, ReadOnlySpan<long> numbers)
    {
        RequireNumbers(1, numbers);
        Span<Value> values = rowOfValues.AsSpan(0, numbers.Length);
        for (int i = 0; i < values.Length; i++)
        {
            Value.SetDigits(ref values[i], numberForms[i], numbers[i]);
        }

        WriteRow(time, values);
        rows?.AcceptNumbers();
    }

    private void RequireNumbers(int rowCount, ReadOnlySpan<long> numbers)
    {
        ThrowIfComplete();
        if (numberChannels < channels.Count)
        {
            throw new InvalidOperationException($"The channel '{channels[numberChannels].Name}' was added without its decimals, so its rows need WriteRow.");
        }

        if (numbers.Length != (long)rowCount * numberChannels)
        {
            throw new ArgumentException($"There are {numbers.Length} numbers for {rowCount} rows of {numberChannels} channels.", nameof(numbers));
        }
    }
}
