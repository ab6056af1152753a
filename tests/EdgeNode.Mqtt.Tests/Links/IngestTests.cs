using EdgeNode.Mqtt.Links;

namespace EdgeNode.Mqtt.Tests.Links;

public sealed class IngestTests
{
    [Theory]
    [InlineData("5")]
    [InlineData("3.1.1")]
    public async Task What_was_not_synced_is_sent_again_and_what_was_is_not(string version)
    {
        using Mosquitto broker = await new Mosquitto().StartAsync();
        (string, object)[] mqtt = [("broker", broker.Url), ("version", version)];
        using Peer sensor = await Peer.ConnectAsync(broker.Port);
        await using (Listener first = await new Listener(mqtt) { Unsynced = new() }.ConnectedAsync())
        {
            await Task.WhenAll(sensor.PublishAsync("t", "1"), sensor.PublishAsync("t", "{"), sensor.PublishAsync("t", "2"), sensor.PublishAsync("t", "3"));
            await Wait.UntilAsync(() => first.Readings.Count == 3);
            first.Unsynced!.First()(null);
        }

        await sensor.PublishAsync("t", "4", qos: 2);
        await using Listener second = await new Listener(mqtt).ConnectedAsync();
        await Wait.UntilAsync(() => second.Readings.Contains("t: value=4"));
        Assert.Equal(["t: value=2", "t: value=3", "t: value=4"], second.Readings);
        Assert.Equal(0, second.Sources.Status.Unreadable);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task The_embedded_broker_answers_the_sender_only_after_the_sync(int qos)
    {
        int port = Loopback.FreePort();
        await using Listener node = await new Listener([Listener.Embedded(port)]) { Unsynced = new() }.ConnectedAsync();
        using Peer sensor = await Peer.ConnectAsync(port);
        using Peer watcher = await Peer.ConnectAsync(port, "t");
        Task[] sending = [.. Enumerable.Range(0, 50).Select(number => sensor.PublishAsync("t", $"{number}", qos))];
        await Wait.UntilAsync(() => watcher.Received.Count == 50);
        await watcher.Client.PingAsync(TestContext.Current.CancellationToken);
        Assert.DoesNotContain(sending, task => task.IsCompleted);

        node.Unsynced!.ToList().ForEach(durable => durable(null));
        await Task.WhenAll(sending);
        Assert.Equal(50, node.Readings.Count);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Unreadable_messages_are_counted_and_stop_nothing(bool embedded)
    {
        using var broker = new Mosquitto();
        await (embedded ? Task.CompletedTask : broker.StartAsync());
        await using Listener node = await new Listener([embedded ? Listener.Embedded(broker.Port) : ("broker", broker.Url)]).ConnectedAsync();
        using Peer sensor = await Peer.ConnectAsync(broker.Port);
        await sensor.PublishAsync("camera", new byte[PacketStream.MaxPacketBytes + 1]);
        for (int i = 0; i < 40; i++)
        {
            await sensor.PublishAsync("broken", "{\"a\":");
        }

        await sensor.PublishAsync("edgenode/v1/other/live/x", "1");
        await sensor.PublishAsync("homeassistant/sensor/edgenode_other/x/config", "1");
        await Mosquitto.PublishAsync(broker.Port, "good", "1.50", "-V", "5");
        await Wait.UntilAsync(() => !node.Readings.IsEmpty);
        Assert.Equal(["good: value=1.50"], node.Readings);
        Assert.Equal((42, 41), (node.Sources.Status.Messages, node.Sources.Status.Unreadable));
        Assert.InRange(node.Log.Warnings.Count, LogThrottle.MaxLinesPerMinute, 2 * LogThrottle.MaxLinesPerMinute);
        Assert.Equal("A message on 'camera' was not fully recorded: the payload is longer than the limit of 262144 bytes.", node.Log.Warnings.First());
    }

    [Theory]
    [InlineData("5")]
    [InlineData("3.1.1")]
    public async Task Retained_messages_are_old_news_unless_asked_for(string version)
    {
        using Mosquitto broker = await new Mosquitto().StartAsync();
        await broker.PublishAsync("skip/a", "1", "-r");
        await broker.PublishAsync("keep/a", "2", "-r");
        await using Listener node = await new Listener(
            [("broker", broker.Url), ("version", version)],
            [Source.Configure(("topic", "skip/+"), ("exclude", "+/not")), Source.Configure(("topic", "keep/+"), ("retained", true))]).ConnectedAsync();
        await broker.PublishAsync("skip/not", "3");
        await broker.PublishAsync("skip/a", "4", "-r");
        await Wait.UntilAsync(() => node.Readings.Contains("skip/a: value=4"));
        Assert.Equal(["keep/a: value=2", "skip/a: value=4"], node.Readings);
    }

    [Fact]
    public async Task Two_sources_of_one_topic_fill_each_stream_once()
    {
        int port = Loopback.FreePort();
        await using Listener node = await new Listener(
            [Listener.Embedded(port)],
            [Source.Configure(("path", "a")), Source.Configure(("path", "b"), ("stream", "other")), Source.Configure(("topic", "#"))]).ConnectedAsync();
        await Mosquitto.PublishAsync(port, "t", """{"a":1,"b":2}""");
        Assert.Equal(["t: a=1", "other: b=2"], node.Readings);
    }

    [Fact]
    public async Task A_Sparkplug_node_is_asked_for_its_births()
    {
        int port = Loopback.FreePort();
        await using Listener node = await new Listener([Listener.Embedded(port)]).ConnectedAsync();
        using Peer plant = await Peer.ConnectAsync(port, "spBv1.0/g/NCMD/n");
        await plant.PublishAsync("spBv1.0/g/NDATA/n", Sparkplug.Payload(0, [(Sparkplug.Alias, 1L), (Sparkplug.Int, 5L)]));
        await Wait.UntilAsync(() => plant.LastText("#")?.Contains("Node Control/Rebirth", StringComparison.Ordinal) == true);
        Assert.Equal(["g/n: alias.1=5"], node.Readings);
    }
}
