using EdgeNode.Core;
using EdgeNode.Mqtt;
using EdgeNode.Pipeline.Publishing;

namespace EdgeNode.Pipeline.Alarms.Notifying;

/// <summary>Keeps the open alarms of the device, and of each stream, in retained topics, and shows each as a problem entity in Home Assistant.</summary>
/// <param name="link">The way to the broker.</param>
/// <param name="topics">Names the topics.</param>
/// <param name="alarms">The alarms.</param>
/// <param name="named">Streams that have a topic even before their first alarm.</param>
/// <param name="availabilityTopic">The node's, or null if Home Assistant's discovery is off.</param>
/// <param name="time">For retries.</param>
internal sealed class AlarmTopics(BrokerLink link, Topics topics, AlarmRegister alarms, IReadOnlyList<string> named, string? availabilityTopic, TimeProvider time) : INodePart
{
    private static readonly TimeSpan RetryEvery = TimeSpan.FromSeconds(5);

    private readonly Wakeup wake = new();

    /// <summary>What the broker retains for each stream.</summary>
    private readonly Dictionary<string, byte[]> retained = [];
    private int hasReconnected;

    public async Task RunAsync(CancellationToken cancel)
    {
        alarms.Changed += Wake;
        link.Connected += Reconnect;
        try
        {
            while (true)
            {
                await link.WhenConnectedAsync(cancel);
                bool isDone = await PublishChangesAsync(cancel);
                await wake.WaitAsync(isDone ? Timeout.InfiniteTimeSpan : RetryEvery, time, cancel);
            }
        }
        finally
        {
            alarms.Changed -= Wake;
            link.Connected -= Reconnect;
        }
    }

    public void Report(Status status)
    {
    }

    private static byte[] Describe(List<AlarmFacts> open) => JsonBytes.WriteObject(json =>
    {
        json.WriteString("state", open.Exists(alarm => alarm.State == Alarm.Raised) ? Alarm.Raised : open.Count > 0 ? Alarm.Acknowledged : Alarm.Cleared);
        json.WriteStartArray("alarms");
        open.ForEach(alarm => json.WriteRawValue(AlarmJson.Write(alarm)));
        json.WriteEndArray();
    });

    private void Wake(AlarmFacts alarm) => wake.Set();

    private void Reconnect()
    {
        hasReconnected = 1;
        wake.Set();
    }

    private async Task<bool> PublishChangesAsync(CancellationToken cancel)
    {
        // A broker that has restarted may have forgotten what it retained.
        if (Interlocked.Exchange(ref hasReconnected, 0) == 1)
        {
            retained.Clear();
        }

        List<AlarmFacts> all = alarms.List().Alarms;
        bool isDone = true;
        foreach (string stream in all.Select(alarm => alarm.Stream).Concat(named).Prepend("").Distinct())
        {
            byte[] state = Describe(all.FindAll(alarm => alarm.State != Alarm.Cleared && (stream.Length == 0 || alarm.Stream == stream)));
            if (retained.TryGetValue(stream, out byte[]? before) && before.AsSpan().SequenceEqual(state))
            {
                continue;
            }

            bool isAnnounced = before is not null || availabilityTopic is null || await link.TryPublishAsync(Entity(stream), cancel);
            if (isAnnounced && await link.TryPublishAsync(new Message(topics.Alarms(alarms.Device, stream), state) { Retained = true, Acknowledged = true }, cancel))
            {
                retained[stream] = state;
            }
            else
            {
                isDone = false;
            }
        }

        return isDone;
    }

    private Message Entity(string stream)
    {
        string entity = $"alarm_{HomeAssistant.Slug(stream)}";
        byte[] config = JsonBytes.WriteObject(json =>
        {
            json.WriteString("name", "Alarm");
            json.WriteString("unique_id", HomeAssistant.UniqueId(alarms.Device, entity));
            json.WriteString("device_class", "problem");
            json.WriteString("state_topic", topics.Alarms(alarms.Device, stream));
            json.WriteString("value_template", "{{ 'OFF' if value_json['state'] == 'cleared' else 'ON' }}");
            json.WriteString("json_attributes_topic", topics.Alarms(alarms.Device, stream));
            json.WriteString("availability_topic", availabilityTopic);
            json.WriteStartObject("device");
            json.WriteString("identifiers", HomeAssistant.StreamId(alarms.Device, stream));
            json.WriteString("name", stream.Length == 0 ? "EdgeNode" : stream);
            json.WriteEndObject();
        });
        return new Message(topics.Discovery("binary_sensor", alarms.Device, entity), config) { Retained = true };
    }
}
