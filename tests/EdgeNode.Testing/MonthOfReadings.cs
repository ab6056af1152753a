using EdgeNode.Codec;

namespace EdgeNode.Testing;

/// <summary>31 days of three generated, noisy channels every ten seconds, beside another stream, with an anchor every ten minutes.</summary>
internal static class MonthOfReadings
{
    private const int RowsPerAnchor = 60;

    public static byte[] Prove(MadeUpChain chain)
    {
        static long TimeOf(long row) => (1_772_409_600 + (10 * row)) * UnixNanos.PerSecond;
        using var builder = new ProofBuilder(chain);
        var random = new Random(31);
        for (int first = 0; first < 31 * 144 * RowsPerAnchor; first += RowsPerAnchor)
        {
            IEnumerable<(long, Value[])> rows = Enumerable.Range(first, RowsPerAnchor).Select(row => (
                TimeOf(row) + (random.Next(3) * UnixNanos.PerMillisecond),
                new[] { Value.Number(random.Next(480, 520), 2), Value.Number(random.Next(4000, 4100), 2), Value.Number(random.Next(101_300, 101_330), 2) }));
            builder.Seal([new("temperature", "°C"), new("humidity", "%"), new("pressure", "hPa")], rows).SealOther().Anchor(TimeOf(first + RowsPerAnchor));
        }

        return builder.Complete();
    }
}
