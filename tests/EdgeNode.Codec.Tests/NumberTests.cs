using System.Buffers;

namespace EdgeNode.Codec.Tests;

/// <summary>The ways for plain numbers, held equal to <see cref="TelemetryWriter.WriteRow"/> and <see cref="TelemetryReader.Read"/>.</summary>
public sealed class NumberTests
{
    public static TheoryData<Layout> Layouts => [Layout.Rows, Layout.Packed];

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Numbers_and_columns_give_the_bytes_of_the_same_values_however_the_calls_are_mixed(Layout layout)
    {
        var fast = new TelemetryWriter(new ArrayBufferWriter<byte>(), layout, TimeUnit.Seconds);
        Seeds.Check(300, seed =>
        {
            var random = new Random(seed);
            ArrayBufferWriter<byte> expected = new(), actual = new();
            var plain = new TelemetryWriter(expected, layout, TimeUnit.Nanoseconds);
            fast.Reset(actual, TimeUnit.Nanoseconds);
            List<int> decimals = [];
            for (int call = random.Next(12); call >= 0; call--)
            {
                for (int more = random.Next(4) > 0 ? random.Next(2) : seed % 50 == 0 ? 70 : random.Next(8); more > 0; more--)
                {
                    decimals.Add(random.Next(4));
                    plain.AddChannel(new Channel($"c{decimals.Count}"));
                    fast.AddChannel(new Channel($"c{decimals.Count}"), decimals[^1]);
                }

                WriteBothWays(random, decimals, plain, fast);
                if (random.Next(3) == 0)
                {
                    Value[] other = [.. decimals.Select(_ => random.Next(2) == 0 ? Value.Failed : Value.Number(random.Next(), random.Next(5)))];
                    plain.WriteRow(call, other);
                    fast.WriteRow(call, other);
                }

                if (random.Next(3) == 0)
                {
                    plain.Flush();
                    fast.Flush();
                    Assert.Equal(expected.WrittenCount, actual.WrittenCount);
                }
            }

            plain.Complete();
            fast.Complete();
            Assert.Equal(expected.WrittenSpan, actual.WrittenSpan);

            fast.Reset(actual, TimeUnit.Seconds);
            fast.AddChannel(new Channel("abandoned"), 1);
            fast.WriteColumns([1, 2, 3], [4, 5, 6]);
        });
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void Columns_are_the_rows_that_Read_gives_with_any_room_and_up_to_any_damage(Layout layout) => Seeds.Check(600, seed =>
    {
        var random = new Random(seed);
        byte[] bytes = Signals.Generate(seed, maxRows: 400).Encode(layout);
        if (seed % 3 == 0)
        {
            bytes[random.Next(6, bytes.Length)] = (byte)random.Next(256);
        }

        (int wanted, int room) = (random.Next(6), random.Next(1, 200));
        (long[] times, long[] mantissas, byte[] scales) = (new long[room], new long[room * wanted], new byte[room * wanted]);
        bool TakeRow(TelemetryReader reader, List<long> found)
        {
            if (!reader.Read())
            {
                return false;
            }

            found.Add(reader.Time);
            foreach (Value value in reader.Values.ToArray().Concat(new Value[wanted]).Take(wanted))
            {
                found.AddRange(value.Mantissa, value is { Kind: ValueKind.Number, IsWide: false } ? value.Scale : TelemetryReader.NoScale);
            }

            return true;
        }

        bool TakeColumns(TelemetryReader reader, List<long> found)
        {
            int rows = reader.ReadColumns(times, mantissas, scales);
            for (int row = 0; row < rows; row++)
            {
                found.Add(times[row]);
                for (int at = row; at < mantissas.Length; at += room)
                {
                    found.AddRange(mantissas[at], scales[at]);
                }
            }

            return rows > 0;
        }

        Assert.Equal(ReadAll(bytes, TakeRow), ReadAll(bytes, (reader, found) => random.Next(4) == 0 ? TakeRow(reader, found) : TakeColumns(reader, found)));
    });

    [Fact]
    public void Runs_of_rows_are_read_as_single_rows_are_whatever_the_damage() => Seeds.Check(1500, seed =>
    {
        var random = new Random(seed);
        byte[] bytes = Signals.Generate(seed, maxRows: 300).Encode(Layout.Rows);
        byte[] telling = [0, 1, 2, 3, 4, 6, 7, 8, 9, 64, 0x80, 0xFF];
        for (int changes = random.Next(3); changes > 0; changes--)
        {
            bytes[random.Next(6, bytes.Length)] = telling[random.Next(telling.Length)];
        }

        bytes = seed % 5 == 0 ? bytes[..random.Next(6, bytes.Length)] : bytes;
        static Func<TelemetryReader, List<long>, bool> By(Func<TelemetryReader, bool> read) => (reader, found) =>
        {
            if (!read(reader))
            {
                return false;
            }

            found.Add(reader.Time);
            found.AddRange(reader.Values.ToArray().Select(value => (long)value.GetHashCode()));
            return true;
        };

        Assert.Equal(ReadAll(bytes, By(reader => reader.ReadRecord())), ReadAll(bytes, By(reader => reader.Read())));
    });

    [Theory]
    [MemberData(nameof(Layouts))]
    public void What_is_refused_writes_nothing_and_no_row_allocates(Layout layout)
    {
        var output = new ArrayBufferWriter<byte>(1 << 16);
        var writer = new TelemetryWriter(output, layout, TimeUnit.Seconds);
        Assert.Throws<ArgumentOutOfRangeException>(() => writer.AddChannel(new Channel("a"), 64));
        writer.AddChannel(new Channel("a"), 2);
        writer.WriteColumns([1, 2], [425, -5]);
        Assert.Throws<ArgumentException>(() => writer.WriteNumbers(3, 1, 2));
        Assert.Throws<ArgumentException>(() => writer.WriteColumns([3, 4], [1]));
        Assert.Throws<ArgumentOutOfRangeException>(() => writer.WriteNumbers(long.MaxValue, 1));
        Assert.Throws<ArgumentOutOfRangeException>(() => writer.WriteColumns([3, long.MaxValue], [1, 2]));
        writer.WriteNumbers(3, 0);
        writer.AddChannel(new Channel("b"));
        Assert.Throws<InvalidOperationException>(() => writer.WriteNumbers(4, 1, 2));
        writer.Complete();
        Assert.Equal(["4.25", "-0.05", "0.00"], Table.Decode(output.WrittenMemory).Rows.Select(row => row.Values[0].ToString()));
        Assert.Throws<ArgumentException>(() => new TelemetryReader(output.WrittenMemory).ReadColumns(new long[2], new long[3], new byte[3]));

        long[] counts = [.. Enumerable.Range(0, 2000).Select(count => (long)count)];
        long allocated = -1;
        for (int round = 0; round < 2; round++)
        {
            writer.Reset(output, TimeUnit.Seconds);
            writer.AddChannel(new Channel("a"), 2);
            long before = GC.GetAllocatedBytesForCurrentThread();
            writer.WriteColumns(counts, counts);
            writer.WriteNumbers(1, 2);
            writer.Complete();
            allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, allocated);
        Assert.Throws<InvalidOperationException>(() => writer.WriteNumbers(4, 1));
    }

    /// <summary>The steps include those at which a varint wraps, and the times need ever finer ticks.</summary>
    private static void WriteBothWays(Random random, List<int> decimals, TelemetryWriter plain, TelemetryWriter fast)
    {
        int rows = random.Next(random.Next(3) == 0 ? 700 : 20);
        int bits = random.Next(1, 64);
        bool hasFarSteps = random.Next(4) == 0;
        long Next(long usual) => hasFarSteps && random.Next(3) > 0 ? random.GetItems([0, 1, long.MinValue, long.MaxValue], 1)[0] : usual;
        long[] times = [.. Enumerable.Range(0, rows).Select(row => Next((row * 1_000_000_000L) + (random.Next(400) == 0 ? Powers.Ten[random.Next(9)] : 0)))];
        long[] columns = [.. Enumerable.Range(0, rows * decimals.Count).Select(_ => Next(random.NextInt64() >> (63 - bits)))];
        bool byColumn = random.Next(2) == 0;
        for (int row = 0; row < rows; row++)
        {
            long[] numbers = [.. decimals.Select((_, i) => columns[(i * rows) + row])];
            plain.WriteRow(times[row], [.. numbers.Zip(decimals, Value.Number)]);
            if (!byColumn)
            {
                fast.WriteNumbers(times[row], numbers);
            }
        }

        if (byColumn)
        {
            fast.WriteColumns(times, columns);
        }
    }

    /// <summary>All that was read, and how the reading ended.</summary>
    private static (string Found, string End) ReadAll(byte[] bytes, Func<TelemetryReader, List<long>, bool> take)
    {
        List<long> found = [];
        string end;
        try
        {
            var reader = new TelemetryReader(bytes);
            while (take(reader, found))
            {
            }

            end = $"{reader.IsComplete}";
        }
        catch (InvalidDataException error)
        {
            end = error.Message;
        }

        return (string.Join(' ', found), end);
    }
}
