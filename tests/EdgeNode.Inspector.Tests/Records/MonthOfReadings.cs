using EdgeNode.Codec;
using EdgeNode.Core;

namespace EdgeNode.Inspector.Tests;

/// <summary>Days of three generated, noisy channels every ten seconds, beside another stream, with an anchor every ten minutes.</summary>
internal static class MonthOfReadings
{
    public const string Configuration = "[[stream]]\nname = 'fridge'\nlimits = ['temperature between 2 and 8']\nmax_gap = '11s'\nmax_lag = '10m'\n";
    public const int Days = 31;

    private const int RowsPerAnchor = 60;
    private const int RowsPerDay = 8640;

    private static readonly Channel Humidity = new("humidity", "%");
    private static readonly Channel Pressure = new("pressure", "hPa");

    /// <summary>The first moment of a day, counted from 0.</summary>
    public static long StartOfDay(int day) => TimeOf((long)day * RowsPerDay);

    /// <summary>The proof of all 31 days.</summary>
    public static byte[] Prove(MadeUpChain chain)
    {
        using var device = new SimulatedDevice(Configuration, chain: chain);
        Record(device, Days);
        return device.Prove();
    }

    public static void Record(SimulatedDevice device, int days)
    {
        var random = new Random(31);
        Reading Row(int row) => new(SimulatedDevice.Fridge, TimeOf(row) + (random.Next(3) * UnixNanos.PerMillisecond), TimeOrigin.SyncedClock,
        [
            new(SimulatedDevice.Temperature, Value.Number(random.Next(480, 520), 2)),
            new(Humidity, Value.Number(random.Next(4000, 4100), 2)),
            new(Pressure, Value.Number(random.Next(101_300, 101_330), 2)),
        ]);

        for (int first = 0; first < days * RowsPerDay; first += RowsPerAnchor)
        {
            device.NowNanos = TimeOf(first + RowsPerAnchor);
            device.Record([.. Enumerable.Range(first, RowsPerAnchor).Select(Row)]);
            device.Record("door", TimeOf(first), new Field(new Channel("open"), Value.FromBoolean(false)));
            device.Anchor();
        }
    }

    private static long TimeOf(long row) => (1_772_409_600 + (10 * row)) * UnixNanos.PerSecond;
}
