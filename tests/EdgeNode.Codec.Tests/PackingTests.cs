using EdgeNode.Codec.Bulk;
using EdgeNode.Codec.Packed;

namespace EdgeNode.Codec.Tests;

/// <summary>The arithmetic shortcuts, each against its plain twin.</summary>
public sealed unsafe class PackingTests
{
    [Fact]
    public void A_block_of_any_width_has_its_bits_in_order_and_every_path_reads_them() => Seeds.Check(65 * 20, seed =>
    {
        (var random, int width) = (new Random(seed), seed % 65);
        ulong[] values = [.. Enumerable.Range(0, 8).Select(_ => width == 0 ? 0 : (ulong)random.NextInt64(long.MinValue, long.MaxValue) >> (64 - width))];
        (byte[] bytes, ulong[] scalar, ulong[] vector) = (new byte[width + BitBlock.Slack], new ulong[8], new ulong[8]);
        fixed (byte* block = bytes, table = BitBlock.Unpackings)
        fixed (ulong* input = values, one = scalar, other = vector)
        {
            BitBlock.Pack(input, width, block);
            random.NextBytes(bytes.AsSpan(width));
            Assert.All(Enumerable.Range(0, 8 * width), bit => Assert.Equal((int)(values[bit / width] >> (bit % width)) & 1, (bytes[bit / 8] >> (bit % 8)) & 1));
            BitBlock.Unpack(block, width, one);
            Assert.Equal(values, scalar);
            if (width <= BitBlock.VectorWidth)
            {
                BitBlock.UnpackNarrow(block, (uint)width, other, table);
                Assert.Equal(values, vector);
            }
        }
    });

    [Fact]
    public void Tenths_ticks_and_sevens_agree_with_division() => Seeds.Check(20_000, seed =>
    {
        var random = new Random(seed);
        long value = seed < 40 ? long.MaxValue - 19 + seed : random.AnyWidth() / Powers.Ten[seed % 10] * Powers.Ten[seed % 10];
        Assert.Equal(value % 10 == 0, Tenths.Key(value) < Tenths.WholeKeys);
        Assert.Equal(value / 10, Tenths.Of(value / 10 * 10));

        var unit = (TimeUnit)random.Next(4);
        var tick = new Tick(unit, random.Next(unit.Decimals() + 1));
        bool counts = value % tick.Units == 0 && value >= unit.Range().First && value <= unit.Range().Last;
        Assert.Equal<long?>(counts ? value / tick.Units : null, tick.TryCount(value, out long ticks) ? ticks : null);

        ulong sevens = Enumerable.Range(0, 8).Aggregate(0UL, (word, i) => word | (((ulong)value >> (7 * i)) % 128 << (8 * i)));
        Assert.Equal((sevens, sevens), (Sevens.Spread((ulong)value), Sevens.SpreadByShifts((ulong)value)));
    });
}
