using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Formats;
using EdgeNode.Formats.Payloads;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Mqtt.Ingest;

/// <summary>What the sources have taken since the start, for <c>status</c>.</summary>
/// <param name="Messages">Messages that a source took.</param>
/// <param name="Unreadable">Those of them that were not recorded, in whole or in part.</param>
/// <param name="RetainedSkipped">Retained messages that were passed over.</param>
/// <param name="LastProblem">The last unreadable message's topic and cause.</param>
internal sealed record IngestStatus(long Messages, long Unreadable, long RetainedSkipped, string? LastProblem)
{
    /// <summary>Messages that a source took and that held no reading.</summary>
    public long Empty { get; init; }

    /// <summary>Messages on topics that a preset knows to hold no readings.</summary>
    public long PassedOver { get; init; }

    /// <summary>Messages on topics that no source asks for, or that one excludes.</summary>
    public long Unmatched { get; init; }

    /// <summary>Set while a source's preset has passed over all that it was given.</summary>
    public string? IdleSource { get; init; }
}

/// <summary>All MQTT sources: reads their messages and lets each be acknowledged once its readings are on disk.</summary>
internal sealed class MqttSources(IReadOnlyList<MqttSourceSettings> sources, MqttSettings mqtt, BrokerLink link, IReadingSink sink, DeviceClock clock, ILogger log) : IReceiver
{
    private const int MaxRebirthsPerMinute = 256;

    private readonly PayloadReader[] readers = [.. sources.Select(source => new PayloadReader(source.Payload))];
    private readonly bool[] hasTaken = new bool[sources.Count];
    private readonly string?[] lastPassedOver = new string?[sources.Count];
    private readonly LogThrottle warnings = new(log, clock.Time);
    private readonly HashSet<string> rebirthsAsked = [];
    private readonly Lock gate = new();
    private (long Second, TimeOrigin Origin) clockState = (long.MinValue, default);
    private long rebirthMinute;
    private long messages;
    private long unreadable;
    private long retainedSkipped;
    private long empty;
    private long passedOver;
    private long unmatched;
    private string? lastProblem;

    public IngestStatus Status => new(Interlocked.Read(ref messages), Interlocked.Read(ref unreadable), Interlocked.Read(ref retainedSkipped), lastProblem)
    {
        Empty = Interlocked.Read(ref empty),
        PassedOver = Interlocked.Read(ref passedOver),
        Unmatched = Interlocked.Read(ref unmatched),
        IdleSource = Enumerable.Range(0, sources.Count).Where(i => !hasTaken[i] && lastPassedOver[i] is not null)
            .Select(i => $"The preset '{sources[i].Preset!.Name}' has passed over every message of its source, the last on {Names.Quote(lastPassedOver[i]!)}.").FirstOrDefault(),
    };

    public IEnumerable<Subscription> Subscriptions =>
        sources.SelectMany(source => source.Topics.Select(filter => new Subscription(filter, source.Retained ? RetainedMessages.FirstTime : RetainedMessages.Never)));

    public bool Takes(string topic) => !mqtt.Topics.IsOurs(topic);

    public async ValueTask<Task> ReceiveAsync(Message message, CancellationToken cancel)
    {
        (IReadOnlyList<Reading> readings, string? problem) = Dispatch(message);
        if (problem is not null)
        {
            ReportProblem(message.Topic, problem);
        }

        if (readings.Count == 0)
        {
            return Task.CompletedTask;
        }

        if (!message.Acknowledged)
        {
            await sink.RecordAsync(readings, null, cancel);
            return Task.CompletedTask;
        }

        var durable = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        string topic = message.Topic;
        await sink.RecordAsync(readings, refusal =>
        {
            if (refusal is not null && problem is null)
            {
                ReportProblem(topic, refusal);
            }

            durable.SetResult();
        }, cancel);
        return durable.Task;
    }

    /// <summary>Has every source that takes the topic read the message, and counts it. Where two would fill the same stream, the first does.</summary>
    private (IReadOnlyList<Reading> Readings, string? Problem) Dispatch(Message message)
    {
        IReadOnlyList<Reading> readings = [];
        string? problem = null;
        bool taken = false, skipped = false, passed = false;
        lock (gate)
        {
            long nowNanos = clock.NowNanos;
            if (nowNanos / UnixNanos.PerSecond != clockState.Second)
            {
                clockState = (nowNanos / UnixNanos.PerSecond, clock.Origin);
            }

            for (int i = 0; i < sources.Count; i++)
            {
                bool takes = sources[i].Takes(message.Topic);
                hasTaken[i] |= takes;
                if (!takes && sources[i].AsksFor(message.Topic))
                {
                    passed = true;
                    lastPassedOver[i] = message.Topic;
                }

                if (!takes)
                {
                    continue;
                }

                if (message.Retained && !sources[i].Retained)
                {
                    skipped = true;
                    continue;
                }

                PayloadResult result = message.Oversize ? PayloadReader.TooLong : readers[i].Read(message.Topic, message.Payload, nowNanos, clockState.Origin);
                SourceDescription? description = sources[i].DescriptionFor(message.Topic);
                Reading[] described = [.. result.Readings.Select(reading => reading with { Source = description })];
                readings = readings.Count == 0 ? described : Merge(readings, described);
                taken = true;
                problem ??= result.Problem;
                if (result.RebirthTopic is { } command && sources[i].Rebirth && mqtt.Publish)
                {
                    AskForRebirth(command, nowNanos);
                }
            }

            messages += taken ? 1 : 0;
            empty += taken && readings.Count == 0 && problem is null ? 1 : 0;
            retainedSkipped += skipped && !taken ? 1 : 0;
            passedOver += passed && !skipped && !taken ? 1 : 0;
            unmatched += passed || skipped || taken ? 0 : 1;
        }

        return (readings, problem);
    }

    private static IReadOnlyList<Reading> Merge(IReadOnlyList<Reading> first, IReadOnlyList<Reading> second)
    {
        HashSet<string> filled = [.. first.Select(reading => reading.Stream)];
        return [.. first, .. second.Where(reading => !filled.Contains(reading.Stream))];
    }

    private void AskForRebirth(string topic, long nowNanos)
    {
        long minute = nowNanos / (60 * UnixNanos.PerSecond);
        if (minute != rebirthMinute)
        {
            rebirthMinute = minute;
            rebirthsAsked.Clear();
        }

        if (rebirthsAsked.Count < MaxRebirthsPerMinute && !topic.AsSpan().ContainsAny('+', '#') && rebirthsAsked.Add(topic))
        {
            _ = Task.Run(async () =>
            {
                await link.FirstAttempt;
                await link.TryPublishAsync(new Message(topic, SparkplugPayload.RebirthCommand(nowNanos)), CancellationToken.None);
            });
        }
    }

    private void ReportProblem(string topic, string problem)
    {
        Interlocked.Increment(ref unreadable);
        string warning = $"A message on {Names.Quote(topic)} was not fully recorded: {problem.TrimEnd('.')}.";
        lastProblem = warning;
        warnings.Warn(warning);
    }
}
