using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Proofs;
using EdgeNode.Rules;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Alarms.Watching;

/// <summary>Gives a watch its stream's latest stored readings, so that an excursion, a mean and a silence go on across a restart.</summary>
internal static class Replay
{
    /// <summary>The batches that a watch needs, oldest first.</summary>
    public static IEnumerable<(TimeOrigin Origin, TelemetryReader Rows)> Read(ReadingView store, WatchContext stream, long latestNanos)
    {
        var found = store.Find(store.Device, stream.Name, FirstNeeded(stream, latestNanos), long.MaxValue, bracket: true);
        foreach ((_, Batch batch) in store.ReadBatches(found.Sealed))
        {
            yield return (batch.Origin, batch.ReadRows());
        }

        foreach (OpenRows rows in found.Open)
        {
            yield return (rows.Origin, rows.ReadRows());
        }
    }

    public static void Feed(StreamWatch watch, TimeOrigin origin, TelemetryReader rows, long startNanos)
    {
        List<Field> fields = [];
        while (rows.Read())
        {
            fields.Clear();
            for (int i = 0; i < rows.Values.Length; i++)
            {
                fields.Add(new Field(rows.Channels[i], rows.Values[i]));
            }

            // It is taken to have arrived at its own time. One that is dated after the start arrived at the start.
            long ageNanos = Math.Clamp(new Stretch(rows.TimeNanos, startNanos).Nanos, 0, long.MaxValue / 4);
            watch.Add(new Arrival(rows.TimeNanos, -ageNanos, origin, Delivery.Replayed), fields, source: null);
        }
    }

    /// <summary>The day before the latest reading's for a daily mean, and otherwise that day, or one allowance before the reading.</summary>
    private static long FirstNeeded(WatchContext stream, long latestNanos)
    {
        long first = Calendar.PeriodAt(latestNanos, Period.Day, stream.Zone).StartNanos;
        foreach (Rule rule in stream.Limits.Rules)
        {
            first = Math.Min(first, rule.Statistic == Statistic.EachValue
                ? latestNanos - UnixNanos.From(rule.Allowance ?? default)
                : Calendar.PeriodAt(Calendar.PeriodAt(latestNanos, rule.Period, stream.Zone).StartNanos - 1, rule.Period, stream.Zone).StartNanos);
        }

        return first;
    }
}
