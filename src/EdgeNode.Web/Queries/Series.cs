using System.Text.Json;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Pipeline;
using EdgeNode.Proofs;
using EdgeNode.Storage;
using EdgeNode.Web.Rpc;

namespace EdgeNode.Web.Queries;

/// <summary>
/// A range thinned for a chart: for each step of time that has readings, each channel's least and greatest value. One call does a
/// bounded amount of work, and gives the steps that it has finished and the time from which to go on.
/// </summary>
internal sealed class Series
{
    public const int DefaultPoints = 500;
    public const int MaxPoints = 1_000;
    public const int MaxChannels = 24;

    /// <summary>A call ends with the step in which it reaches either.</summary>
    public const int MaxBatches = 4_096;
    public const long MaxValues = 8_000_000;

    private readonly Selection selection;
    private readonly string[]? wanted;
    private readonly long stepNanos;
    private readonly long firstStep;
    private readonly RowSpan[] points = new RowSpan[MaxPoints];
    private readonly bool[] unanchored = new bool[MaxPoints];
    private readonly Dictionary<Channel, ChannelSeries> channels = [];
    private readonly HashSet<string> omitted = [];
    private long valuesRead;

    /// <summary>The time of the earliest reading that this call leaves to the next.</summary>
    private long? nextNanos;

    private Series(Selection selection, Arguments given)
    {
        this.selection = selection;
        wanted = given.Texts("channels");
        RowSpan all = selection.Sealed.Select(batch => batch.Span).Concat(selection.Open.Select(rows => rows.Measure()))
            .Aggregate(default(RowSpan), (sum, span) => span.Overlaps(selection.FromNanos, selection.ToNanos) ? sum.With(span) : sum);
        (long from, long to) = (Math.Max(all.EarliestNanos, selection.FromNanos), Math.Min(all.LatestNanos, selection.ToNanos));
        long usualMillis = all.Rows == 0 ? 1 : 1 + (((to / UnixNanos.PerMillisecond) - (from / UnixNanos.PerMillisecond)) / DefaultPoints);
        stepNanos = (given.Duration("step") is { } step ? (long)step.TotalMilliseconds : usualMillis) * UnixNanos.PerMillisecond;
        firstStep = StepOf(from);
    }

    public static byte[] Read(Selection selection, Arguments given, CancellationToken cancel)
    {
        var series = new Series(selection, given);
        series.Fill(cancel);
        return JsonBytes.WriteObject(series.Write);
    }

    private long StepOf(long nanos) => Math.DivRem(nanos, stepNanos) is var (step, rest) && rest < 0 ? step - 1 : step;

    private void LeaveToNextCall(long timeNanos) => nextNanos = Math.Min(nextNanos ?? long.MaxValue, timeNanos);

    private void Fill(CancellationToken cancel)
    {
        // Time can step back, so the batches are taken by their earliest time. Whatever precedes the first one left is then complete.
        List<BatchEntry> batches = selection.Sealed;
        Dictionary<BatchEntry, int> orders = batches.Index().ToDictionary(batch => batch.Item, batch => batch.Index);
        batches.Sort((one, other) => one.Span.EarliestNanos.CompareTo(other.Span.EarliestNanos));
        bool TryTake(BatchEntry batch, int index)
        {
            long point = StepOf(Math.Max(batch.Span.EarliestNanos, selection.FromNanos)) - firstStep;
            bool taken = point < MaxPoints && (point == 0 || (index < MaxBatches && valuesRead < MaxValues));
            if (!taken)
            {
                LeaveToNextCall(batch.Span.EarliestNanos);
            }

            return taken;
        }

        foreach (BatchRows rows in selection.Read(batches.TakeWhile(TryTake)))
        {
            cancel.ThrowIfCancellationRequested();
            Add(rows.Reader, rows.Entry is { } entry ? orders[entry] : int.MaxValue, rows.IsAnchored);
        }
    }

    private void Add(TelemetryReader reader, int order, bool isAnchored)
    {
        ChannelSeries?[] columns = [];
        while (reader.Read())
        {
            long time = reader.TimeNanos;
            ReadOnlySpan<Value> row = reader.Values;
            valuesRead += row.Length + 1;
            if (!selection.Covers(time))
            {
                continue;
            }

            long point = StepOf(time) - firstStep;
            if (point >= MaxPoints)
            {
                LeaveToNextCall(time);
                continue;
            }

            columns = columns.Length == row.Length ? columns : [.. reader.Channels.Select(FindOrAdd)];
            points[point] = points[point].With(time);
            unanchored[point] |= !isAnchored;
            for (int i = 0; i < row.Length; i++)
            {
                columns[i]?.Add((int)point, order, time, row[i]);
            }
        }
    }

    private ChannelSeries? FindOrAdd(Channel channel)
    {
        if (channels.TryGetValue(channel, out ChannelSeries? series))
        {
            return series;
        }

        if (channels.Count < MaxChannels && wanted?.Contains(channel.Name) != false)
        {
            channels[channel] = new ChannelSeries(channel);
            return channels[channel];
        }

        if (omitted.Count < Channel.MaxCount)
        {
            omitted.Add(channel.Name);
        }

        return null;
    }

    private void Write(Utf8JsonWriter json)
    {
        long? nextStep = nextNanos is { } nanos ? StepOf(nanos) : null;
        int[] finished = [.. Enumerable.Range(0, (int)Math.Min(nextStep - firstStep ?? MaxPoints, MaxPoints)).Where(point => points[point].Rows > 0)];
        json.WriteString("step", Durations.Format(TimeSpan.FromMilliseconds(stepNanos / UnixNanos.PerMillisecond)));
        json.WriteStartArray("points");
        foreach (int point in finished)
        {
            json.WriteStartObject();
            json.WriteTime("from", points[point].EarliestNanos);
            json.WriteTime("to", points[point].LatestNanos);
            json.WriteNumber("readings", points[point].Rows);
            json.WriteBoolean("anchored", !unanchored[point]);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteStartArray("channels");
        foreach (ChannelSeries series in channels.Values)
        {
            series.Write(json, finished);
        }

        json.WriteEndArray();
        json.WriteStartArray("omitted");
        foreach (string name in omitted)
        {
            json.WriteStringValue(name);
        }

        json.WriteEndArray();
        json.WriteString("next", nextStep is { } step ? UnixNanos.Format(step * stepNanos) : null);
    }
}
