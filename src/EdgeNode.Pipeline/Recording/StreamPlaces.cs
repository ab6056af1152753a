using EdgeNode.Chain;
using EdgeNode.Core;
using EdgeNode.Mqtt;
using EdgeNode.Proofs;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Recording;

/// <summary>
/// Limits the streams that senders can begin. Each needs a place, of which every MQTT topic of the configuration is sure of an
/// equal share. A stream that the configuration names, a local sensor's and an import's need none, so nothing locks them out.
/// </summary>
internal sealed class StreamPlaces
{
    /// <summary>A stream that has been silent this long gives up its place when another needs it.</summary>
    public static readonly TimeSpan SilentAfter = TimeSpan.FromDays(7);

    private const string StateName = "store/places";

    private readonly StateView state;
    private readonly TimeProvider time;
    private readonly int max;
    private readonly HashSet<string> named;
    private readonly Dictionary<SourceDescription, string> topicOf = [];
    private readonly Lock gate = new();
    private Dictionary<string, Place>? places;
    private bool changed;

    public StreamPlaces(NodeSettings settings, StateView state, TimeProvider time)
    {
        (this.state, this.time, max) = (state, time, settings.Store.MaxStreams);
        named = [.. settings.Declarations.Streams.Where(stream => !stream.IsPattern).Select(stream => stream.Name)];
        foreach (Mqtt.Ingest.MqttSourceSettings source in settings.Bridge.Sources)
        {
            named.UnionWith(source.Topics.Where(topic => !topic.HasWildcard).Select(topic => topic.Text));
            foreach ((TopicFilter topic, SourceDescription description) in source.Topics.Zip(source.Descriptions))
            {
                topicOf.TryAdd(description, topic.Text);
            }

            if (source.Payload.Stream is { IsFixed: true } only)
            {
                named.Add(only.Text);
            }
        }
    }

    private long Today => time.GetUtcNow().ToUnixTimeSeconds() / (long)TimeSpan.FromDays(1).TotalSeconds;

    private Dictionary<string, Place> Places => places ??= Load();

    /// <summary>Gives each reading's stream a place if it needs one. Returns why one cannot have it, or null.</summary>
    public string? Admit(IReadOnlyList<Reading> readings)
    {
        using Lock.Scope held = gate.EnterScope();
        for (int i = 0; i < readings.Count; i++)
        {
            string stream = readings[i].Stream;
            if (readings[i].Source is not { } source || !topicOf.TryGetValue(source, out string? topic) || named.Contains(stream) || StreamName.Problem(stream) is not null)
            {
                continue;
            }

            if (!Places.TryGetValue(stream, out Place? place) && !MakeRoomFor(topic))
            {
                return $"Senders have begun the {max} streams that max_streams allows, so '{stream}' from the topic {topic} cannot begin.";
            }

            if (place?.LastDay != Today)
            {
                Places[stream] = new Place(topic, Today);
                changed = true;
            }
        }

        return null;
    }

    /// <summary>Frees the places of the streams that some names or patterns match, durably, and returns those streams.</summary>
    public List<string> Close(IEnumerable<string> patterns)
    {
        using Lock.Scope held = gate.EnterScope();
        List<TopicFilter> filters = [.. patterns.Select(pattern => new TopicFilter(pattern))];
        List<string> closed = [.. Places.Keys.Where(stream => filters.Exists(filter => filter.Text == stream || filter.Matches(stream))).Order(StringComparer.Ordinal)];
        closed.ForEach(stream => Places.Remove(stream));
        changed |= closed.Count > 0;
        Save();
        return closed;
    }

    /// <summary>A power cut before this loses only who had which place.</summary>
    public void Save()
    {
        using Lock.Scope held = gate.EnterScope();
        if (!changed)
        {
            return;
        }

        state.Write(new StateChange(StateName, WireWriter.ToArray(writer =>
        {
            foreach ((string stream, Place place) in Places)
            {
                writer.WriteString(stream);
                writer.WriteString(place.Topic);
                writer.WriteInt64(place.LastDay);
            }
        })));
        changed = false;
    }

    private bool MakeRoomFor(string topic)
    {
        if (Places.Count < max)
        {
            return true;
        }

        Dictionary<string, int> counts = [];
        foreach (Place place in Places.Values)
        {
            counts[place.Topic] = counts.GetValueOrDefault(place.Topic) + 1;
        }

        int share = Math.Max(1, max / topicOf.Values.Distinct().Count());
        bool isOwed = counts.GetValueOrDefault(topic) < share;
        long today = Today;
        (string? yielding, long lastDay) = (null, long.MaxValue);
        foreach ((string stream, Place place) in Places)
        {
            if (place.LastDay < lastDay && (today - place.LastDay > SilentAfter.Days || (isOwed && counts[place.Topic] > share)))
            {
                (yielding, lastDay) = (stream, place.LastDay);
            }
        }

        return yielding is not null && Places.Remove(yielding);
    }

    /// <summary>The places of a topic that is no longer configured are free.</summary>
    private Dictionary<string, Place> Load()
    {
        Dictionary<string, Place> found = [];
        for (var reader = new WireReader(state.Read(StateName) ?? []); !reader.AtEnd;)
        {
            string stream = reader.ReadString(StreamName.MaxBytes);
            var place = new Place(reader.ReadString(ushort.MaxValue), reader.ReadInt64());
            if (topicOf.ContainsValue(place.Topic) && !named.Contains(stream) && found.Count < max)
            {
                found[stream] = place;
            }
        }

        return found;
    }

    /// <param name="Topic">The configured topic that the stream came through.</param>
    /// <param name="LastDay">When it was last heard, in days since 1970.</param>
    private sealed record Place(string Topic, long LastDay);
}
