using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Mqtt;

namespace EdgeNode.Pipeline.Publishing;

/// <summary>
/// Publishes each stream's newest values for display. They are unsigned and may run ahead of the disk. Their readers take
/// them as the present state, so nothing old is ever sent: not an import, not a sender's backlog, not our own.
/// </summary>
internal sealed class LiveValues(BrokerLink link, Topics topics, string device, HomeAssistant? discovery, TimeProvider time) : INodePart
{
    /// <summary>The limit is for each stream, so that one sender's endless keys cost no other its live values.</summary>
    public const int MaxChannelsOfStream = Channel.MaxCount;

    /// <summary>Beyond this the streams that are not waiting to be published are forgotten, and begin again with their next reading.</summary>
    public const int MaxStreams = 16_384;

    public static readonly TimeSpan ShortestInterval = TimeSpan.FromMilliseconds(500);
    public static readonly TimeSpan MaxAge = TimeSpan.FromMinutes(5);

    private readonly Dictionary<string, Newest> streams = new(StringComparer.Ordinal);
    private readonly HashSet<Newest> changed = [];
    private readonly Wakeup wake = new();

    /// <summary>Notes a reading, from any thread, without waiting.</summary>
    public void Observe(Reading reading)
    {
        bool sendersTime = reading.Origin is TimeOrigin.Sender or TimeOrigin.SenderZoneAssumed;
        if (reading.Origin is TimeOrigin.File or TimeOrigin.FileZoneAssumed || (sendersTime && reading.TimeNanos < UnixNanos.From(time.GetUtcNow() - MaxAge)))
        {
            return;
        }

        lock (streams)
        {
            if (!streams.TryGetValue(reading.Stream, out Newest? newest))
            {
                if (streams.Count >= MaxStreams)
                {
                    streams.Values.Except(changed).ToList().ForEach(quiet => streams.Remove(quiet.Stream));
                }

                newest = new Newest(reading.Stream);
                streams[reading.Stream] = newest;
            }

            newest.TimeNanos = reading.TimeNanos;
            foreach (Field field in reading.Fields)
            {
                if (newest.Fields.ContainsKey(field.Channel.Name) || newest.Fields.Count < MaxChannelsOfStream)
                {
                    newest.Fields[field.Channel.Name] = new Timed(field, reading.TimeNanos);
                }
                else
                {
                    newest.HasTooMany = true;
                }
            }

            if (changed.Add(newest))
            {
                wake.Set();
            }
        }
    }

    public async Task RunAsync(CancellationToken cancel)
    {
        await link.FirstAttempt.WaitAsync(cancel);
        while (true)
        {
            await wake.WaitAsync(cancel);

            // Most streams are slower than the limit, and then no timer has to wake the machine.
            await Task.Delay(TimeToWait(), time, cancel);
            foreach ((string stream, long timeNanos, Timed[] fields) in TakeChanged())
            {
                if (discovery is not null)
                {
                    await discovery.AnnounceAsync(stream, Array.ConvertAll(fields, timed => timed.Field), cancel);
                }

                await link.TryPublishAsync(new Message(topics.Live(device, stream), ToJson(stream, timeNanos, fields)), cancel);
            }
        }
    }

    public void Report(Status status)
    {
        const int MaxReported = 5;
        lock (streams)
        {
            status.Metrics.Add(new Metric("mqtt_live_channels", "Channels whose newest values are published.", streams.Values.Sum(newest => newest.Fields.Count)));
            status.Problems.AddRange(streams.Values.Where(newest => newest.HasTooMany).Take(MaxReported).Select(newest => new Problem(
                $"'{newest.Stream}' has more than {MaxChannelsOfStream} channels. All are recorded, and the further ones get no live values.",
                "Its sender may have an id or a time in its keys. Leave those out with 'ignore' in its [[source]].")));
        }
    }

    private static byte[] ToJson(string stream, long timeNanos, Timed[] fields) => JsonBytes.WriteObject(json =>
    {
        json.WriteString("stream", stream);
        json.WriteString("time", UnixNanos.Format(timeNanos));
        json.WriteStartObject("values");
        foreach ((Field field, _) in fields.Where(timed => timed.Nanos == timeNanos))
        {
            json.WritePropertyName(field.Channel.Name);
            json.WriteValue(field.Value);
        }

        json.WriteEndObject();
        if (Array.FindAll(fields, timed => timed.Nanos != timeNanos) is [_, ..] earlier)
        {
            json.WriteStartObject("earlier");
            foreach ((Field field, long nanos) in earlier)
            {
                json.WriteStartObject(field.Channel.Name);
                json.WriteString("time", UnixNanos.Format(nanos));
                json.WritePropertyName("value");
                json.WriteValue(field.Value);
                json.WriteEndObject();
            }

            json.WriteEndObject();
        }
    });

    private TimeSpan TimeToWait()
    {
        lock (streams)
        {
            TimeSpan rest = changed.Max(newest => newest.PublishedAt) is { } last ? ShortestInterval - time.GetElapsedTime(last) : TimeSpan.Zero;
            return rest > TimeSpan.Zero ? rest : TimeSpan.Zero;
        }
    }

    private List<(string Stream, long TimeNanos, Timed[] Fields)> TakeChanged()
    {
        lock (streams)
        {
            List<(string, long, Timed[])> taken = [];
            foreach (Newest newest in changed)
            {
                newest.PublishedAt = time.GetTimestamp();
                taken.Add((newest.Stream, newest.TimeNanos, [.. newest.Fields.Values]));
            }

            changed.Clear();
            return taken;
        }
    }

    private readonly record struct Timed(Field Field, long Nanos);

    /// <summary>The last value of each channel with its own time, since many senders report only what has changed.</summary>
    private sealed class Newest(string stream)
    {
        public string Stream => stream;

        public long TimeNanos { get; set; }

        public bool HasTooMany { get; set; }

        public long? PublishedAt { get; set; }

        public Dictionary<string, Timed> Fields { get; } = new(StringComparer.Ordinal);
    }
}
