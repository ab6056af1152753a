using System.Runtime.CompilerServices;

namespace EdgeNode.Benchmarks.Codec;

/// <summary>A peer's writer. As a type argument it costs no call.</summary>
internal interface ISink
{
    void Write(long value);
}

internal interface ISource
{
    long Read();
}

/// <summary>Integers on their way to a peer.</summary>
internal interface IPayload
{
    int Count { get; }

    void WriteTo<TSink>(ref TSink sink)
        where TSink : ISink, allows ref struct;

    void ReadFrom<TSource>(ref TSource source)
        where TSource : ISource, allows ref struct;
}

internal sealed class Plain(long[] values) : IPayload
{
    public int Count => values.Length;

    public void WriteTo<TSink>(ref TSink sink)
        where TSink : ISink, allows ref struct
    {
        foreach (long value in values)
        {
            sink.Write(value);
        }
    }

    public void ReadFrom<TSource>(ref TSource source)
        where TSource : ISource, allows ref struct
    {
        foreach (ref long value in values.AsSpan())
        {
            value = source.Read();
        }
    }
}

/// <summary>Whole columns as deltas, which is the order that zstd does best with. The first is the times, as deltas of deltas.</summary>
internal sealed class ColumnDeltas(long[][] columns) : IPayload
{
    public int Count => columns.Length * columns[0].Length;

    public void WriteTo<TSink>(ref TSink sink)
        where TSink : ISink, allows ref struct
    {
        for (int i = 0; i < columns.Length; i++)
        {
            (long last, long step, long keepsStep) = (0, 0, i == 0 ? -1 : 0);
            foreach (long value in columns[i])
            {
                sink.Write(value - last - step);
                (step, last) = ((value - last) & keepsStep, value);
            }
        }
    }

    public void ReadFrom<TSource>(ref TSource source)
        where TSource : ISource, allows ref struct
    {
        for (int i = 0; i < columns.Length; i++)
        {
            (long last, long step, long keepsStep) = (0, 0, i == 0 ? -1 : 0);
            foreach (ref long value in columns[i].AsSpan())
            {
                value = last += step = (step & keepsStep) + source.Read();
            }
        }
    }
}

/// <summary>One call for each row, which works out the deltas or adds them up.</summary>
internal sealed class RowDeltas(DataSet set) : IPayload
{
    private readonly long[] previous = new long[set.Channels.Length];
    private long lastTime;
    private long lastStep;

    public int Count => set.Deltas.Length;

    /// <summary>What the last reading came to, as <see cref="Telemetry.Read"/> sums it.</summary>
    public long Sum { get; private set; }

    public void WriteTo<TSink>(ref TSink sink)
        where TSink : ISink, allows ref struct
    {
        Array.Clear(previous);
        (lastTime, lastStep) = (0, 0);
        (long[] times, long[] integers, int width) = (set.Times, set.Integers, previous.Length);
        for (int row = 0; row < times.Length; row++)
        {
            WriteRow(ref sink, times[row], integers.AsSpan(row * width, width));
        }
    }

    public void ReadFrom<TSource>(ref TSource source)
        where TSource : ISource, allows ref struct
    {
        Array.Clear(previous);
        (lastTime, lastStep, long sum) = (0, 0, 0);
        for (int left = set.Rows; left > 0; left--)
        {
            ReadRow(ref source);
            sum += lastTime + previous[^1];
        }

        Sum = sum;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ReadRow<TSource>(ref TSource source)
        where TSource : ISource, allows ref struct
    {
        lastTime += lastStep += source.Read();
        foreach (ref long value in previous.AsSpan())
        {
            value += source.Read();
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void WriteRow<TSink>(ref TSink sink, long time, ReadOnlySpan<long> values)
        where TSink : ISink, allows ref struct
    {
        sink.Write(time - lastTime - lastStep);
        (lastStep, lastTime) = (time - lastTime, time);
        Span<long> before = previous.AsSpan(0, values.Length);
        for (int i = 0; i < values.Length; i++)
        {
            sink.Write(values[i] - before[i]);
            before[i] = values[i];
        }
    }
}
