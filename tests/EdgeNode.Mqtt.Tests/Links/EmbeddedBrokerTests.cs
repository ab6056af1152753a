using System.Text;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Mqtt.Embedded;
using EdgeNode.Pipeline.Publishing;
using Microsoft.Extensions.Time.Testing;
using MQTTnet.Packets;
using static EdgeNode.Mqtt.Tests.Support.RawPeer;

namespace EdgeNode.Mqtt.Tests.Links;

public sealed class EmbeddedBrokerTests : IAsyncLifetime
{
    private readonly int port = Loopback.FreePort();
    private readonly FakeTimeProvider time = new();
    private Listener node = null!;

    public async ValueTask InitializeAsync() => node = await new Listener([Listener.Embedded(port)], [Source.Configure(("topic", "s/#"))], time).ConnectedAsync();

    public ValueTask DisposeAsync() => node.DisposeAsync();

    [Fact]
    public async Task While_the_disk_is_full_only_the_acknowledgement_waits()
    {
        node.Unsynced = new();
        using RawPeer device = await ConnectAsync(port, ConnectPacket("device"), "cmnd");
        using RawPeer app = await ConnectAsync(port, ConnectPacket("app"));
        await device.SendAsync(Publish("s/a", "1", qos: 1));
        await device.PingAsync();
        await app.AskAsync<MqttPubAckPacket>(Publish("cmnd", "ON", qos: 1));
        Assert.Equal("cmnd", await device.TakeTopicAsync());
        node.Unsynced.Single()(null);
        await device.TakeAsync<MqttPubAckPacket>();
    }

    [Fact]
    public async Task Filters_match_as_they_do_at_Mosquitto()
    {
        string[] filters = ["a/+/#", "+/#", "+/a/b", "a/+/b", "#", "a/#", "+", "+/+", "/#", "$a/#", "a/b"];
        string[] topics = ["a/b", "a", "/a/b", "a//b", "a/", "/", "$a/b", "a/b/c", "b"];
        async Task<List<string>> MatchesAsync(int at)
        {
            List<string> matches = [];
            using RawPeer sender = await ConnectAsync(at, ConnectPacket("sender"));
            foreach (string filter in filters)
            {
                using RawPeer peer = await ConnectAsync(at, ConnectPacket(""), filter, "$end");
                await sender.SendAsync([.. topics.Append("$end").Select(topic => Publish(topic, "1"))]);
                for (string topic = await peer.TakeTopicAsync(); topic != "$end"; topic = await peer.TakeTopicAsync())
                {
                    matches.AddRange(topic == Listener.Availability ? [] : [$"{filter} {topic}"]);
                }
            }

            return matches;
        }

        using Mosquitto other = await new Mosquitto().StartAsync();
        await node.Link.PublishAsync(new Message(Listener.Availability, default) { Retained = true }, TestContext.Current.CancellationToken);
        Assert.Equal(await MatchesAsync(other.Port), await MatchesAsync(port));
    }

    [Fact]
    public async Task An_announced_entity_is_retained_as_it_was_sent_until_a_client_replaces_it()
    {
        async Task<List<string>> RetainedAsync(string filter)
        {
            using RawPeer late = await ConnectAsync(port, ConnectPacket(""), "end", filter);
            await late.SendAsync(Publish("end", "1"));
            List<string> messages = [];
            for (var packet = await late.TakeAsync<MqttPublishPacket>(); packet.Topic != "end"; packet = await late.TakeAsync<MqttPublishPacket>())
            {
                Assert.True(packet.Retain);
                messages.Add(Text(packet));
            }

            return messages;
        }

        static string Text(MqttPublishPacket packet) => $"{packet.Topic} {Encoding.UTF8.GetString(packet.Payload)}";
        using RawPeer early = await ConnectAsync(port, ConnectPacket("early"), "homeassistant/#");
        Field[] fields = [new(new Channel("t", "°C"), Value.Number(4)), new(new Channel("open"), Value.FromBoolean(true))];
        await new HomeAssistant(node.Link, Station.Topics, "me", "up").AnnounceAsync("fridge", fields, TestContext.Current.CancellationToken);
        MqttPublishPacket sensor = await early.TakeAsync<MqttPublishPacket>();
        MqttPublishPacket door = await early.TakeAsync<MqttPublishPacket>();
        Assert.Equal([Text(sensor), Text(door)], await RetainedAsync("homeassistant/#"));
        Assert.Equal([Text(door)], await RetainedAsync("+/binary_sensor/#"));
        Assert.Empty(await RetainedAsync("other/#"));

        using RawPeer app = await ConnectAsync(port, ConnectPacket("app"));
        await app.AskAsync<MqttPubAckPacket>(Publish(sensor.Topic, "", qos: 1, retain: true));
        await app.AskAsync<MqttPubAckPacket>(Publish(door.Topic, "{}", qos: 1, retain: true));
        Assert.Equal([$"{door.Topic} {{}}"], await RetainedAsync("homeassistant/#"));
    }

    [Fact]
    public async Task A_message_of_QoS_2_that_is_sent_again_is_passed_on_and_recorded_once()
    {
        using RawPeer subscriber = await ConnectAsync(port, ConnectPacket("subscriber"), "s/#");
        using RawPeer first = await ConnectAsync(port, ConnectPacket("device", 60));
        await first.AskAsync<MqttPubRecPacket>(Publish("s/q2", "1", qos: 2));
        using RawPeer second = await ConnectAsync(port, ConnectPacket("device", 60));
        await second.AskAsync<MqttPubRecPacket>(Publish("s/q2", "1", qos: 2));
        await second.AskAsync<MqttPubCompPacket>(new MqttPubRelPacket { PacketIdentifier = 7 });
        await second.AskAsync<MqttPubRecPacket>(Publish("s/next", "2", qos: 2));
        Assert.Equal(["s/q2", "s/next"], [await subscriber.TakeTopicAsync(), await subscriber.TakeTopicAsync()]);
        Assert.Equal(["s/q2: value=1", "s/next: value=2"], node.Readings);
    }

    [Fact]
    public async Task All_that_is_retained_arrives_with_the_subscriptions_identifier()
    {
        using RawPeer peer = await ConnectAsync(port, ConnectPacket("peer"));
        await peer.SendAsync([.. Enumerable.Range(0, 6000).Select(i => Publish($"many/{i}/config", new string('x', 300), retain: true))]);
        await peer.AskAsync<MqttSubAckPacket>(Subscription("many/#", identifier: 9));
        for (int i = 0; i < 6000; i++)
        {
            Assert.True(await peer.TakeAsync<MqttPublishPacket>() is { Retain: true, SubscriptionIdentifiers: [9] });
        }
    }

    [Fact]
    public async Task A_will_is_published_at_a_takeover_and_after_its_delay_but_not_after_a_disconnect()
    {
        MqttConnectPacket WithWill(string id, uint delaySeconds)
        {
            MqttConnectPacket connect = ConnectPacket(id, 60);
            connect.WillFlag = true;
            connect.WillTopic = $"w/{id}";
            connect.WillMessage = [1];
            connect.WillDelayInterval = delaySeconds;
            return connect;
        }

        using RawPeer watcher = await ConnectAsync(port, ConnectPacket("watcher"), "w/#");
        using RawPeer polite = await ConnectAsync(port, WithWill("polite", 0));
        await Assert.ThrowsAnyAsync<IOException>(() => polite.AskAsync<MqttPacket>(new MqttDisconnectPacket()));
        (await ConnectAsync(port, WithWill("late", 30))).Dispose();
        using RawPeer old = await ConnectAsync(port, WithWill("twice", 0));
        using RawPeer fresh = await ConnectAsync(port, ConnectPacket("twice", 60));
        Assert.Equal("w/twice", await watcher.TakeTopicAsync());
        Task<string> next = watcher.TakeTopicAsync();
        await Wait.UntilAsync(() =>
        {
            time.Advance(TimeSpan.FromSeconds(31));
            return next.IsCompleted;
        });
        Assert.Equal("w/late", await next);
    }

    [Fact]
    public async Task A_wildcard_in_a_topic_ends_the_connection()
    {
        using RawPeer peer = await ConnectAsync(port, ConnectPacket("peer"), "s/#");
        await peer.SendAsync((byte[])[0x30, 7, 0, 3, .. "s/+"u8, 0, (byte)'1']);
        await peer.TakeAsync<MqttDisconnectPacket>();
        Assert.Empty(node.Readings);
    }

    [Fact]
    public async Task A_clients_limits_and_a_messages_expiry_are_kept_to()
    {
        MqttConnectPacket connect = ConnectPacket("small", 600);
        (connect.ReceiveMaximum, connect.MaximumPacketSize) = (1, 100);
        using RawPeer small = await ConnectAsync(port, connect, "x/#");
        using RawPeer sender = await ConnectAsync(port, ConnectPacket("sender"));
        MqttPublishPacket brief = Publish("x/brief", "1", qos: 1);
        brief.MessageExpiryInterval = 5;
        foreach (MqttPublishPacket packet in (MqttPublishPacket[])[Publish("x/large", new string('x', 100), qos: 1), Publish("x/1", "1", qos: 1), brief, Publish("x/2", "2", qos: 1)])
        {
            await sender.AskAsync<MqttPubAckPacket>(packet);
        }

        MqttPublishPacket first = await small.TakeAsync<MqttPublishPacket>();
        await small.PingAsync();
        time.Advance(TimeSpan.FromSeconds(6));
        Assert.Equal(("x/1", "x/2"), (first.Topic, (await small.AskAsync<MqttPublishPacket>(new MqttPubAckPacket { PacketIdentifier = first.PacketIdentifier })).Topic));

        using RawPeer back = await ConnectAsync(port, connect);
        Assert.True(await back.TakeAsync<MqttPublishPacket>() is { Topic: "x/2", Dup: true });

        // A DISCONNECT that sets the session's expiry to 0.
        await back.SendAsync((byte[])[0xE0, 7, 0, 5, 0x11, 0, 0, 0, 0]);
        await Assert.ThrowsAnyAsync<IOException>(back.TakeAsync<MqttPacket>);
        using RawPeer again = await ConnectAsync(port, connect);
        Assert.Equal((true, false), (back.SessionWasPresent, again.SessionWasPresent));
    }

    [Fact]
    public async Task An_absent_subscribers_queue_ends_at_a_limit_in_bytes()
    {
        const int Sent = 60, Bytes = 200_000, Kept = DeliveryQueues.MaxSessionBytes / Bytes;
        (await ConnectAsync(port, ConnectPacket("absent", 600), "big")).Dispose();
        using RawPeer sender = await ConnectAsync(port, ConnectPacket("sender"));
        for (int i = 0; i < Sent; i++)
        {
            await sender.AskAsync<MqttPubAckPacket>(Publish("big", new string('x', Bytes), qos: 1));
        }

        Assert.Equal(Sent - Kept, node.Link.Undelivered);
        Assert.Contains("for 'absent', whose queue is full", node.Log.Warnings.First());
        using RawPeer back = await ConnectAsync(port, ConnectPacket("absent", 600));
        for (int i = 0; i < Kept; i++)
        {
            Assert.Equal("big", await back.TakeTopicAsync());
        }
    }

    [Fact]
    public async Task A_silent_client_is_cut_off()
    {
        MqttConnectPacket connect = ConnectPacket("silent");
        connect.KeepAlivePeriod = 10;
        using RawPeer peer = await ConnectAsync(port, connect);
        Task<MqttPacket> next = peer.TakeAsync<MqttPacket>();
        await Wait.UntilAsync(() =>
        {
            time.Advance(TimeSpan.FromSeconds(5));
            return next.IsCompleted;
        });
        await Assert.ThrowsAnyAsync<IOException>(() => next);
    }

    [Fact]
    public async Task Every_message_is_counted_under_one_cause()
    {
        int other = Loopback.FreePort();
        await using Listener counting = await new Listener([Listener.Embedded(other)], [Source.Configure(("topic", "s/#")), Source.Configure(("topic", "tele/#"), ("preset", "tasmota"))]).ConnectedAsync();
        using RawPeer peer = await ConnectAsync(other, ConnectPacket("peer"));
        await peer.SendAsync(Publish("s/a", "1"), Publish("s/a", "{"), Publish("s/a", """{"t":null}"""), Publish("tele/a/ENERGY", "1"), Publish("elsewhere", "1"));
        await peer.PingAsync();
        Assert.True(counting.Sources.Status is { Messages: 3, Unreadable: 1, Empty: 1, PassedOver: 1, Unmatched: 1 });
        Assert.Equal("The preset 'tasmota' has passed over every message of its source, the last on 'tele/a/ENERGY'.", counting.Sources.Status.IdleSource);
    }

    private static MqttConnectPacket ConnectPacket(string id, uint sessionSeconds = 0) => new() { ClientId = id, CleanSession = sessionSeconds == 0, SessionExpiryInterval = sessionSeconds };
}
