using System.Buffers;
using System.Text;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Formats;
using EdgeNode.Storage;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Pipeline.Recording;

/// <summary>
/// Stands between all sources and the recorder, and sees that one channel holds one thing. A channel belongs to the topic that
/// first fed it, and another topic's values get a channel of their own. What cannot be kept apart in that way is reported.
/// </summary>
/// <param name="recorder">Where the readings go on to.</param>
/// <param name="state">Keeps each channel's topic over a restart, or two could change places.</param>
/// <param name="isSubscribed">Whether a source still takes a topic. The channels of one that is gone are free again.</param>
/// <param name="time">The clock.</param>
/// <param name="log">Where each problem goes once.</param>
internal sealed class ChannelOrigins(IReadingSink recorder, StateView state, Func<string, bool> isSubscribed, TimeProvider time, ILogger log) : IReadingSink, INodePart
{
    public const int MaxChannels = 32_768;

    private const int MaxProblems = 10;
    private const int MaxTopicChars = 256;
    private const string StateName = "mqtt/channel-topics";

    private static readonly TimeSpan SavePause = TimeSpan.FromSeconds(10);

    private readonly Dictionary<string, Dictionary<string, Origin>> streams = [];
    private readonly OrderedDictionary<string, Problem> problems = [];
    private readonly Lock gate = new();
    private readonly Wakeup claimed = new();
    private int channels;
    private bool isLoaded;
    private bool isUnsaved;

    public ValueTask RecordAsync(IReadOnlyList<Reading> readings, Action<string?>? durable, CancellationToken cancel)
    {
        var apart = new Reading[readings.Count];
        lock (gate)
        {
            LoadOnce();
            for (int i = 0; i < apart.Length; i++)
            {
                apart[i] = KeepApart(readings[i]);
            }
        }

        return recorder.RecordAsync(apart, durable, cancel);
    }

    public async Task RunAsync(CancellationToken cancel)
    {
        try
        {
            while (true)
            {
                await claimed.WaitAsync(cancel);
                Save();
                await Task.Delay(SavePause, time, cancel);
            }
        }
        finally
        {
            Save();
        }
    }

    public void Report(Status status)
    {
        lock (gate)
        {
            status.Problems.AddRange(problems.Values);
        }
    }

    private Reading KeepApart(Reading reading)
    {
        if (!streams.TryGetValue(reading.Stream, out Dictionary<string, Origin>? known))
        {
            known = [];
            if (channels < MaxChannels)
            {
                streams[reading.Stream] = known;
            }
        }

        Field[]? renamed = null;
        for (int i = 0; i < reading.Fields.Count; i++)
        {
            (Channel channel, Value value) = reading.Fields[i];
            Origin? origin = Claim(known, channel.Name, reading);
            if (origin?.Topic is { } owner && reading.Topic is { } topic && owner != topic)
            {
                string name = NameApart(known, channel.Name, topic, reading.Stream);
                origin = Claim(known, name, reading);
                renamed ??= [.. reading.Fields];
                renamed[i] = new Field(channel with { Name = name }, value);
                NoteProblem(reading.Stream, () => new Problem(
                    $"Two topics feed {Describe(channel.Name, reading)}. It keeps {Names.Quote(owner)}, and {Names.Quote(topic)} is recorded as {Names.Quote(name)}.",
                    "Give the source topic_in_channel = true to name each channel after its topic, or false if they are one series."));
            }
            else if (origin is not null && origin.IsOfAnother(reading.Source))
            {
                NoteProblem(reading.Stream, () => new Problem($"Two sources feed {Describe(channel.Name, reading)}.", "Give each its own 'stream', or its channels other names."));
            }

            if (origin?.Identities is { } identities && identities.IsChange(value))
            {
                NoteProblem(reading.Stream, () => new Problem(
                    $"The sender named in {Describe(channel.Name, reading)} has changed to {Names.Quote(value.ToString())}, so the channels beside it now hold another thing's readings.",
                    "Name that field with 'id_field', and the list that holds it with 'path'. If it tells no senders apart, 'ignore' it."));
            }
        }

        return renamed is null ? reading : reading with { Fields = renamed };
    }

    /// <summary>The name that <c>topic_in_channel</c> would give. If that is taken, the whole topic stands before the channel.</summary>
    private static string NameApart(Dictionary<string, Origin> known, string channel, string topic, string stream)
    {
        string name = Reading.WithTopic(channel, topic, stream);
        string owner = known.GetValueOrDefault(name)?.Topic ?? topic;
        return name != channel && owner == topic ? name : $"{topic}.{channel}";
    }

    private Origin? Claim(Dictionary<string, Origin> known, string channel, Reading reading)
    {
        if (known.TryGetValue(channel, out Origin? origin))
        {
            return origin;
        }

        if (channels == MaxChannels || reading.Topic?.Length > MaxTopicChars)
        {
            NoteProblem("", () => new Problem($"Only {MaxChannels} channels, on topics of up to {MaxTopicChars} characters, are watched for a second origin.", "Narrow the sources."));
            return null;
        }

        channels++;
        if (reading.Topic is not null)
        {
            isUnsaved = true;
            claimed.Set();
        }

        return known[channel] = new Origin(channel, reading.Topic);
    }

    private static string Describe(string channel, Reading reading) => $"the channel {Names.Quote(channel)} of {Names.Quote(reading.Stream)}";

    private void NoteProblem(string stream, Func<Problem> describe)
    {
        if (problems.Count < MaxProblems && !problems.ContainsKey(stream))
        {
            Problem problem = describe();
            problems[stream] = problem;
            log.LogWarning("{What} {Remedy}", problem.What, problem.Remedy);
        }
    }

    // Names hold no control character, so a tab and a line feed can part them.
    private void LoadOnce()
    {
        if (isLoaded)
        {
            return;
        }

        try
        {
            string saved = Encoding.UTF8.GetString(state.Read(StateName) ?? []);
            isLoaded = true;
            foreach (string line in saved.Split('\n', StringSplitOptions.RemoveEmptyEntries))
            {
                if (line.Split('\t') is [string stream, string channel, string topic] && isSubscribed(topic))
                {
                    streams.TryAdd(stream, []);
                    channels += streams[stream].TryAdd(channel, new Origin(channel, topic)) ? 1 : 0;
                }
            }
        }
        catch (IOException)
        {
            // Recording depends on nothing. The store reports its own fault, and the next reading tries again.
        }
    }

    private void Save()
    {
        var lines = new ArrayBufferWriter<byte>();
        lock (gate)
        {
            if (!isUnsaved || !isLoaded)
            {
                return;
            }

            isUnsaved = false;
            foreach ((string stream, Dictionary<string, Origin> known) in streams)
            {
                foreach ((string channel, Origin origin) in known)
                {
                    if (origin.Topic is { } topic)
                    {
                        Encoding.UTF8.GetBytes($"{stream}\t{channel}\t{topic}\n", lines);
                    }
                }
            }
        }

        try
        {
            state.Write(new StateChange(StateName, lines.WrittenSpan.ToArray()));
        }
        catch (IOException)
        {
            isUnsaved = true;
            claimed.Set();
        }
    }

    private sealed class Origin(string channel, string? topic)
    {
        private SourceDescription? source;

        public string? Topic => topic;

        public SenderIdentities? Identities { get; } = SenderIdentities.For(channel);

        /// <summary>Between two MQTT sources only the topics count.</summary>
        public bool IsOfAnother(SourceDescription? next)
        {
            source ??= next;
            return next is not null && next != source && !(IsMqtt(next) && IsMqtt(source!));
        }

        private static bool IsMqtt(SourceDescription description) => description.Fields.GetValueOrDefault("type") == "mqtt";
    }
}
