using EdgeNode.Core;
using EdgeNode.Formats.Payloads;

namespace EdgeNode.Mqtt.Ingest;

/// <summary>A <c>[[source]]</c> of <c>type = "mqtt"</c>.</summary>
internal sealed record MqttSourceSettings(IReadOnlyList<TopicFilter> Topics, PayloadSettings Payload)
{
    public IReadOnlyList<TopicFilter> Exclude { get; init; } = [];

    public Preset? Preset { get; init; }

    /// <summary>Whether messages that the broker had kept are recorded too.</summary>
    public bool Retained { get; init; }

    /// <summary>Whether a Sparkplug node may be asked for its births.</summary>
    public bool Rebirth { get; init; } = true;

    /// <summary>One for each of the topics. Where those feed different streams, a stream's declaration names only its own.</summary>
    public IReadOnlyList<SourceDescription> Descriptions { get; init; } = [];

    public static MqttSourceSettings Read(SettingsTable table)
    {
        IReadOnlyList<TopicFilter> topics = TopicFilter.Read(table, "topic");
        string? name = table.Choice("preset", [.. Preset.All.Select(known => known.Name), "none"])
            ?? (topics.Count > 0 && topics.All(topic => topic.Text.StartsWith("zigbee2mqtt/", StringComparison.Ordinal)) ? "zigbee2mqtt" : null);
        Preset? preset = Preset.All.FirstOrDefault(known => known.Name == name);
        if (topics.Count == 0)
        {
            topics = [.. (preset?.Topics ?? throw table.Error("topic", "is required here")).Select(text => new TopicFilter(text))];
        }

        PayloadSettings payload = PayloadSettings.Read(table, preset?.Payload);
        if (preset is null && !table.Has("channel") && payload.Stream is { IsFixed: true } && topics is not [{ HasWildcard: false }])
        {
            // Bare values from many topics would otherwise run together in one channel.
            payload = payload with { Channel = new NameTemplate("{topic}") };
        }

        return new MqttSourceSettings(topics, payload)
        {
            Exclude = TopicFilter.Read(table, "exclude"),
            Descriptions = payload.Stream is { IsFixed: true }
                ? [.. Enumerable.Repeat(new SourceDescription(table, ("stream", null)), topics.Count)]
                : [.. topics.Select(topic => new SourceDescription(table, ("topic", topic.Text), ("exclude", null)))],
            Preset = preset,
            Retained = table.Flag("retained") ?? false,
            Rebirth = table.Flag("rebirth") ?? true,
        };
    }

    public bool Takes(string topic) => AsksFor(topic) && Preset?.IsReading(topic.Split('/')) != false;

    /// <summary>Whether the user's own keys take the topic, whatever the preset makes of it.</summary>
    public bool AsksFor(string topic) => MatchesAny(Topics, topic) && !MatchesAny(Exclude, topic);

    public SourceDescription? DescriptionFor(string topic)
    {
        int index = 0;
        while (index < Topics.Count - 1 && !Topics[index].Matches(topic))
        {
            index++;
        }

        return Descriptions.ElementAtOrDefault(index);
    }

    private static bool MatchesAny(IReadOnlyList<TopicFilter> filters, string topic)
    {
        for (int i = 0; i < filters.Count; i++)
        {
            if (filters[i].Matches(topic))
            {
                return true;
            }
        }

        return false;
    }
}
