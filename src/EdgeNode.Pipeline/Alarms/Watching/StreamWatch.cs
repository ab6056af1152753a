using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Proofs;
using EdgeNode.Rules;

namespace EdgeNode.Pipeline.Alarms.Watching;

/// <summary>One stream that has limits: finds each rule's channel in its readings, and hands the values to the watches.</summary>
/// <param name="stream">The stream and its limits.</param>
/// <param name="declare">Gives the fields of its declaration from a source and the declaration before.</param>
/// <param name="silence">Null if it may be silent.</param>
internal sealed class StreamWatch(WatchContext stream, Func<SourceDescription?, Statement?, IReadOnlyDictionary<string, string>> declare, SilenceWatch? silence)
{
    /// <summary>The rule of the alarm for limits that cannot be applied.</summary>
    public const string LimitsRule = "limits";

    /// <summary>Some senders give each channel a message of its own, so a rule's channel may take this long to appear.</summary>
    private const long ChannelWaitNanos = 600 * UnixNanos.PerSecond;

    private readonly AlarmSubject limitsSubject = new(stream.Name, LimitsRule);
    private readonly BacklogDetector backlog = new();
    private readonly List<Channel> channels = [];
    private readonly RuleWatch?[] watches = new RuleWatch?[stream.Limits.Rules.Count];
    private readonly int[] failedInARow = new int[stream.Limits.Rules.Count];
    private long? firstLiveUptime;
    private bool isAmbiguous;

    public WatchContext Stream => stream;

    /// <summary>The one in force at the start. It names the sources of the readings that are replayed.</summary>
    public Statement? Declaration { get; set; }

    public IEnumerable<RuleWatch> Watches => watches.OfType<RuleWatch>();

    /// <summary>Why a rule cannot be applied, or null.</summary>
    public string? Problem { get; private set; }

    /// <summary>The most failed reads in a row that a rule's channel has had up to now.</summary>
    public int FailedReads => failedInARow.Length == 0 ? 0 : failedInARow.Max();

    public bool HasLiveReadings => firstLiveUptime is not null;

    public void Observe(Reading reading, long nowNanos, long uptimeNanos)
    {
        Arrival arrival = backlog.Classify(reading.TimeNanos, reading.Origin, nowNanos, uptimeNanos);
        firstLiveUptime ??= arrival.Delivery == Delivery.Live ? uptimeNanos : null;
        Add(arrival, reading.Fields, reading.Source);
    }

    public void Add(Arrival arrival, IReadOnlyList<Field> fields, SourceDescription? source)
    {
        LearnChannels(fields);
        for (int i = 0; i < fields.Count; i++)
        {
            (Channel channel, Value value) = fields[i];
            if (watches.Length == 0 && value.Kind is not (ValueKind.Missing or ValueKind.Failed))
            {
                silence?.Hear(0, arrival);
            }

            for (int rule = 0; rule < watches.Length; rule++)
            {
                if (watches[rule]?.Channel == channel && value.Kind != ValueKind.Missing)
                {
                    AddValue(rule, arrival, value, source);
                }
            }
        }
    }

    /// <inheritdoc cref="RuleWatch.Look"/>
    public long Look(long uptimeNanos)
    {
        long next = Math.Min(LookAtProblem(uptimeNanos), silence?.Look(uptimeNanos) ?? long.MaxValue);
        foreach (RuleWatch? watch in watches)
        {
            next = Math.Min(next, watch?.Look(uptimeNanos) ?? long.MaxValue);
        }

        return next;
    }

    private void AddValue(int rule, Arrival arrival, Value value, SourceDescription? source)
    {
        RuleWatch watch = watches[rule]!;
        if (value.Kind is ValueKind.Number or ValueKind.Boolean)
        {
            failedInARow[rule] = 0;
            silence?.Hear(rule, arrival);
            watch.Add(arrival, value, 0);
            return;
        }

        failedInARow[rule] += arrival.Delivery == Delivery.Live ? 1 : 0;
        if (value.Kind == ValueKind.Failed && DeclaredLimits.DiscardedSide(declare(source, Declaration), watch.Rule, watch.Channel) is not 0 and int side)
        {
            watch.Add(arrival, value, side);
        }
    }

    private void LearnChannels(IReadOnlyList<Field> fields)
    {
        int known = channels.Count;
        for (int i = 0; i < fields.Count && watches.Length > 0; i++)
        {
            bool isInPlace = i < channels.Count && channels[i] == fields[i].Channel;
            if (!isInPlace && channels.Count < Channel.MaxCount && !channels.Contains(fields[i].Channel))
            {
                channels.Add(fields[i].Channel);
            }
        }

        if (channels.Count > known)
        {
            (Problem, isAmbiguous) = (null, false);
            for (int rule = 0; rule < watches.Length; rule++)
            {
                BindToChannel(rule);
            }
        }
    }

    private void BindToChannel(int index)
    {
        Rule rule = stream.Limits.Rules[index];
        try
        {
            int found = rule.FindChannel(channels);
            if (found < 0)
            {
                Problem ??= $"{stream.Title}: '{rule}' is not being checked, because no reading has had a channel '{rule.Channel}'.";
            }
            else if (watches[index]?.Channel != channels[found])
            {
                watches[index] = RuleWatch.For(stream, rule.InUnitOf(channels[found]), channels[found]);
            }
        }
        catch (RuleException error)
        {
            (Problem, isAmbiguous) = ($"{stream.Title}: a limit cannot be checked. {error.Message}", true);
        }
    }

    private long LookAtProblem(long uptimeNanos)
    {
        if (firstLiveUptime is not { } first)
        {
            return long.MaxValue;
        }

        long due = isAmbiguous ? first : first + ChannelWaitNanos;
        if (Problem is not null && uptimeNanos >= due)
        {
            stream.Alarms.Raise(limitsSubject, stream.Alarms.NowNanos, Problem);
        }
        else if (Problem is null && stream.Alarms.FindOpen(limitsSubject) is not null)
        {
            stream.Alarms.Clear(limitsSubject, stream.Alarms.NowNanos, $"{stream.Title}: its limits are being checked again.");
        }

        return Problem is not null && uptimeNanos < due ? due : long.MaxValue;
    }
}
