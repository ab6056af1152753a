using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Pipeline.Recording;
using EdgeNode.Proofs;
using EdgeNode.Storage;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Pipeline.Alarms.Watching;

/// <summary>Holds the streams to their declared limits. Readings are judged on the recorder's thread, with no I/O, so none is missed.</summary>
internal sealed class StreamMonitor(DeclarationSettings settings, Declarer declarer, AlarmRegister alarms, DeviceClock clock, ILogger log) : INodePart
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromHours(1);

    private readonly Lock gate = new();

    /// <summary>Null for a stream that has no limits.</summary>
    private readonly Dictionary<string, StreamWatch?> streams = [];
    private readonly Wakeup wake = new();
    private readonly long startTimestamp = clock.Time.GetTimestamp();
    private readonly long startNanos = clock.NowNanos;
    private long nextLookUptime;
    private string? failure;

    private long UptimeNanos => UnixNanos.From(clock.Time.GetElapsedTime(startTimestamp));

    /// <summary>Takes up the watch where the last run left it. Call it before the recorder starts.</summary>
    public void Restore(ReadingView store, StatementView statements)
    {
        List<StreamSummary> stored = [];
        Try(() => stored = settings.Streams.Count == 0 ? [] : store.Streams(store.Device));
        stored.ForEach(stream => Try(() => Restore(store, statements, stream)));

        // A stream that is named and never begins is silent too. One that has only imports is not expected to send.
        foreach (StreamSettings table in settings.Streams.Where(table => !table.IsPattern && !stored.Exists(stream => stream.Name == table.Name)))
        {
            GetOrAddWatch(table.Name);
        }
    }

    /// <summary>Whether an alarm's subject is one of the present limits.</summary>
    public bool Covers(AlarmSubject subject) => settings.For(subject.Stream)?.Limits is { } limits && subject.Rule switch
    {
        SilenceWatch.RuleName => limits.MaxGap is not null,
        StreamWatch.LimitsRule or NodeConditions.SensorRule => limits.Rules.Count > 0,
        _ => limits.Rules.Any(rule => rule.Text == subject.Rule),
    };

    public void Observe(Reading reading)
    {
        lock (gate)
        {
            try
            {
                if (GetOrAddWatch(reading.Stream) is { } watch)
                {
                    long uptime = UptimeNanos;
                    watch.Observe(reading, clock.NowNanos, uptime);
                    LookAgainBy(watch.Look(uptime));
                }
            }
            catch (Exception error)
            {
                // Recording depends on nothing, so this must not reach the recorder.
                Fail(error);
            }
        }
    }

    /// <summary>For each watched stream that has had a live reading, how many of its latest reads have failed.</summary>
    public Dictionary<string, int> FailedReads()
    {
        lock (gate)
        {
            return streams.Values.OfType<StreamWatch>().Where(watch => watch.HasLiveReadings).ToDictionary(watch => watch.Stream.Name, watch => watch.FailedReads);
        }
    }

    /// <summary>Does what is due, and returns the time until something next is.</summary>
    public TimeSpan Look()
    {
        lock (gate)
        {
            long uptime = UptimeNanos;
            nextLookUptime = uptime + UnixNanos.From(LongestWait);
            foreach (StreamWatch? watch in streams.Values)
            {
                nextLookUptime = Math.Min(nextLookUptime, watch?.Look(uptime) ?? long.MaxValue);
            }

            return TimeSpan.FromMilliseconds(((nextLookUptime - uptime) / UnixNanos.PerMillisecond) + 1);
        }
    }

    public async Task RunAsync(CancellationToken cancel)
    {
        while (true)
        {
            await wake.WaitAsync(Look(), clock.Time, cancel);
        }
    }

    public void Report(Status status)
    {
        lock (gate)
        {
            List<StreamWatch> watched = [.. streams.Values.OfType<StreamWatch>()];
            watched.Sort((one, other) => string.CompareOrdinal(one.Stream.Name, other.Stream.Name));
            watched.ForEach(watch => WatchReport.Add(status, watch, clock.NowNanos));
            if (failure is not null)
            {
                status.Problems.Add(new Problem(failure, "An alarm may be late or missing. Run 'edgenode audit', and start the node again."));
            }
        }
    }

    private void Restore(ReadingView store, StatementView statements, StreamSummary stream)
    {
        if (ContextOf(stream.Name) is not { } context)
        {
            return;
        }

        Statement? declaration = statements.DeclarationOf(stream.Name);
        long latestNanos = Math.Clamp(stream.Sealed.With(stream.Open).LatestNanos, 0, Math.Max(startNanos, 0));
        foreach ((TimeOrigin origin, TelemetryReader rows) in Replay.Read(store, context, latestNanos))
        {
            if (origin is not (TimeOrigin.File or TimeOrigin.FileZoneAssumed))
            {
                StreamWatch watch = GetOrAddWatch(stream.Name)!;
                watch.Declaration = declaration;
                Replay.Feed(watch, origin, rows, startNanos);
            }
        }
    }

    private WatchContext? ContextOf(string name) => settings.For(name) is { Limits: { } limits } table && (limits.Rules.Count > 0 || limits.MaxGap is not null)
        ? new WatchContext(name, table.Title is null ? name : table.IsPattern ? $"{table.Title} ({name})" : table.Title, limits, settings.Zone ?? TimeZoneInfo.Utc, alarms)
        : null;

    private StreamWatch? GetOrAddWatch(string name)
    {
        if (!streams.TryGetValue(name, out StreamWatch? watch))
        {
            if (ContextOf(name) is { } context)
            {
                // A stream that begins while the node runs was not silent before.
                SilenceWatch? silence = context.Limits.MaxGap is { } gap ? new SilenceWatch(context, gap, clock.NowNanos, UptimeNanos) : null;
                watch = new StreamWatch(context, (source, present) => declarer.Declare(name, source, present), silence);
            }

            streams[name] = watch;
        }

        return watch;
    }

    private void LookAgainBy(long uptimeNanos)
    {
        if (uptimeNanos < nextLookUptime)
        {
            nextLookUptime = uptimeNanos;
            wake.Set();
        }
    }

    private void Try(Action read)
    {
        try
        {
            read();
        }
        catch (Exception error)
        {
            // A store that cannot be read must not keep the node from watching what comes.
            Fail(error);
        }
    }

    private void Fail(Exception error)
    {
        if (failure is null)
        {
            failure = $"Some readings could not be held to their limits. {DiskErrors.Explain(error)}";
            log.LogError(error, "{Cause}", failure);
        }
    }
}
