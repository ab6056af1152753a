using EdgeNode.Codec;
using EdgeNode.Core;

namespace EdgeNode.Storage.Tests;

/// <summary>
/// Generated Zigbee sensors, named by address, that each send five values about every five minutes. A message is dated on arrival,
/// to the millisecond, up to two seconds off its schedule.
/// </summary>
internal sealed class House(int sensors, long startNanos)
{
    public const int ValuesPerReading = 5;

    public static readonly TimeSpan SendEvery = TimeSpan.FromMinutes(5);

    private static readonly Channel[] Channels = [new("battery", "%"), new("humidity", "%"), new("linkquality"), new("temperature", "°C"), new("voltage", "mV")];

    private readonly Random random = new(1);
    private Sensor[]? all;

    /// <summary>The end of the last round.</summary>
    public long NowNanos { get; private set; } = startNanos;

    public IEnumerable<string> Streams => All.Select(sensor => sensor.Stream);

    private Sensor[] All => all ??= [.. Enumerable.Range(0, sensors).Select(_ => new Sensor($"zigbee2mqtt/0x00158d00{random.Next():x8}")
    {
        Battery = random.Next(40, 101),
        Humidity = random.Next(3500, 6500),
        Temperature = random.Next(1700, 2400),
    })];

    /// <summary>The next five minutes' readings.</summary>
    public List<Reading> NextRound()
    {
        long slotMillis = ((long)SendEvery.TotalMilliseconds - 2000) / sensors;
        List<Reading> readings = [.. All.Select((sensor, i) => Read(sensor, NowNanos + (((i * slotMillis) + random.Next(2000)) * UnixNanos.PerMillisecond)))];
        NowNanos += UnixNanos.From(SendEvery);
        return readings;
    }

    private Reading Read(Sensor sensor, long timeNanos)
    {
        sensor.Humidity = Math.Clamp(sensor.Humidity + random.Next(-50, 51), 2000, 9000);
        sensor.Temperature = Math.Clamp(sensor.Temperature + random.Next(-10, 11), 1000, 3000);
        Value[] values =
        [
            Value.Number(sensor.Battery), Value.Number(sensor.Humidity, 2), Value.Number(random.Next(60, 160)), Value.Number(sensor.Temperature, 2),
            Value.Number(2500 + (5 * sensor.Battery) + (10 * random.Next(2))),
        ];
        return new Reading(sensor.Stream, timeNanos, TimeOrigin.SyncedClock, [.. Channels.Select((channel, i) => new Field(channel, values[i]))]);
    }

    private sealed record Sensor(string Stream)
    {
        public int Battery { get; init; }

        public int Humidity { get; set; }

        public int Temperature { get; set; }
    }
}
