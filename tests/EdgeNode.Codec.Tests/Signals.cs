namespace EdgeNode.Codec.Tests;

/// <summary>Seeded tables whose columns take every path of the encoders, and change character as they go.</summary>
internal static class Signals
{
    private static readonly Value[] Oddities =
    [
        Value.Missing, Value.Failed, Value.FromBoolean(true), Value.FromBoolean(false), Value.FromText(""), Value.FromText("näyte 🌡"),
        Value.FromText("18446744073709551615"), Value.ParseNumber("18446744073709551615"), Value.ParseNumber("-0.00"), Value.ParseNumber("1e-300"),
        Value.Number(long.MinValue), Value.Number(long.MaxValue, 1), Value.Number(long.MinValue, 63), Value.Number(0, 63), Value.Number(-9999),
    ];

    private static readonly int[] Tails = [0, 1, -1, 333_333_333, 666_666_667, 500_000_000, 123_456_789];

    /// <summary>An integer of any width, all widths equally likely.</summary>
    public static long AnyWidth(this Random random) => random.NextInt64(long.MinValue, long.MaxValue) >> random.Next(64);

    public static Table Generate(int seed, int maxRows)
    {
        var random = new Random(seed);
        var unit = (TimeUnit)random.Next(4);
        (long first, long last) = unit.Range();
        Func<long> clock = Integers(random);
        List<Func<Value>> columns = [.. Enumerable.Range(0, random.Next(5)).Select(_ => Column(random))];
        long tick = (long)Math.Pow(10, random.Next(10));
        List<Row> rows = [];
        for (int left = random.Next(maxRows + 1); left > 0; left--)
        {
            if (random.Next(150) == 0)
            {
                columns.Insert(random.Next(columns.Count + 1), Column(random));
            }

            int width = random.Next(200) == 0 ? random.Next(columns.Count + 1) : columns.Count;
            tick = Math.Max(1, random.Next(80) == 0 ? tick / 100 : tick);
            rows.Add(new Row(Math.Clamp(clock(), first, last) / tick * tick, [.. columns.Take(width).Select(next => next())]));
        }

        return new Table(unit, rows);
    }

    public static Value WithoutTrailingZeros(long mantissa, int scale, int leastScale = 0) =>
        scale > leastScale && mantissa % 10 == 0 ? WithoutTrailingZeros(mantissa / 10, scale - 1, leastScale) : Value.Number(mantissa, scale);

    private static Func<long> Integers(Random random)
    {
        (long value, long step) = (random.AnyWidth(), random.Next(2) * (random.AnyWidth() >> 20));
        long divisor = random.Next(4) switch { 0 => random.AnyWidth(), 1 => 625, _ => 1 };
        int quiet = random.Next(3) == 0 ? random.Next(64) : random.Next(52, 64);
        long[] levels = [.. Enumerable.Range(0, random.Next(2, 40)).Select(_ => random.AnyWidth())];
        long Noise() => divisor * (random.Next(60) == 0 ? random.AnyWidth() : random.NextInt64(long.MinValue, long.MaxValue) >> quiet);
        return random.Next(7) switch
        {
            0 => () => value += step,
            1 => () => value + Noise(),
            2 => () => value += step += Noise(),
            3 => () => value += (step * divisor) + Noise(),
            4 => () => value ^= long.MinValue,
            5 => () => levels[random.Next(levels.Length)],
            _ => () => value += Noise(),
        };
    }

    private static Func<Value> Column(Random random)
    {
        Func<long> integers = Integers(random);
        int scale = random.Next(8) == 0 ? random.Next(50) : random.Next(5);
        int leastScale = random.Next(2);
        Func<Value> fresh = random.Next(8) switch
        {
            0 => () => Value.Number(integers(), random.Next(Value.MaxScale + 1)),
            1 => () => Value.Number(integers(), scale + random.Next(3)),
            2 => () => Value.FromText($"state {random.Next(1 << (scale * 3 % 20))}"),
            3 => () => random.Next(9) == 0 ? Value.Number((integers() * 1_000_000_000) + Tails[random.Next(Tails.Length)], scale + 9) : WithoutTrailingZeros(integers(), scale),
            4 or 5 => () => WithoutTrailingZeros(integers(), scale, leastScale),
            _ => () => Value.Number(integers(), scale),
        };
        double[] shares = [0, 0, 0.02, 0.5, 0.9, 1];
        (double repeats, double oddities) = (shares[random.Next(6)], shares[random.Next(5)]);
        Value value = fresh();
        return () => value = random.NextDouble() < repeats ? value : random.NextDouble() < oddities ? Oddities[random.Next(Oddities.Length)] : fresh();
    }
}
