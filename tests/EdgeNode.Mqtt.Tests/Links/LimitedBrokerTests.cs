using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Time.Testing;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace EdgeNode.Mqtt.Tests.Links;

/// <summary>Brokers that do less than Mosquitto does by default.</summary>
public sealed class LimitedBrokerTests
{
    private const string Open = "allow_anonymous true";

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData("5")]
    [InlineData("3.1.1")]
    public async Task A_message_that_two_filters_match_is_recorded_once_and_a_repeated_one_again(string version)
    {
        using Mosquitto broker = await new Mosquitto().StartAsync();
        await using Listener node = await new Listener([("broker", broker.Url), ("version", version)], [Source.Configure(("topic", new object[] { "home/+/temp", "home/cellar/#" }))]).ConnectedAsync();
        await broker.PublishAsync("home/cellar/temp", "11.5");
        await broker.PublishAsync("home/cellar/temp", "11.5");
        await broker.PublishAsync("home/attic/temp", "30");
        await Wait.UntilAsync(() => node.Readings.Contains("home/attic/temp: value=30"));
        Assert.Equal(3, node.Readings.Count);
    }

    [Theory]
    [InlineData("5", "above the broker's limit of 2000")]
    [InlineData("3.1.1", "hangs up on a message of 4000 bytes")]
    public async Task A_message_that_is_too_large_costs_no_connection(string version, string cause)
    {
        using Mosquitto broker = await new Mosquitto($"{Open}\nmax_packet_size 2000").StartAsync();
        await using Listener node = await new Listener([("broker", broker.Url), ("version", version)]).ConnectedAsync();
        using Peer peer = await Peer.ConnectAsync(broker.Port, "edgenode/v1/me/batch");
        Task Publish(int bytes) => node.Link.PublishAsync(new Message("edgenode/v1/me/batch", new byte[bytes]) { Acknowledged = true }, Cancel);
        Assert.Contains(cause, (await Assert.ThrowsAsync<MessageTooLargeException>(() => Publish(4000))).Message);
        await Publish(1500);
        await peer.PublishAsync("t", "1", qos: 0);
        await Wait.UntilAsync(() => node.Readings.Count == 1 && peer.Received.Count == 1);
        Assert.Empty(node.Log.Warnings);
    }

    [Theory]
    [InlineData("max_qos 0", "5", "takes only QoS 0")]
    [InlineData("retain_available false", "5", "retains nothing")]
    [InlineData("retain_available false", "3.1.1", "retains nothing")]
    public async Task What_a_broker_lacks_is_done_without_and_said(string setting, string version, string shortfall)
    {
        using Mosquitto broker = await new Mosquitto($"{Open}\n{setting}").StartAsync();
        await using Listener node = await new Listener([("broker", broker.Url), ("version", version)]).ConnectedAsync();
        using Peer peer = await Peer.ConnectAsync(broker.Port, "edgenode/v1/me/batch");
        await node.Link.PublishAsync(new Message("edgenode/v1/me/batch", new byte[900]) { Acknowledged = true, Retained = true }, Cancel);
        await peer.PublishAsync("t", "1", qos: 0);
        await Wait.UntilAsync(() => node.Readings.Count == 1 && peer.Received.Count == 1);
        Assert.Contains(node.Link.Shortfalls, problem => problem.What.Contains(shortfall, StringComparison.Ordinal));
        Assert.DoesNotContain(node.Log.Warnings, warning => warning.StartsWith("No connection", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_lost_session_is_told_and_a_kept_one_is_not()
    {
        using Mosquitto broker = await new Mosquitto().StartAsync();
        foreach (int expected in (int[])[1, 0])
        {
            await using Listener node = await new Listener([("broker", broker.Url)], prepare: link => link.HadSession = true).ConnectedAsync();
            Assert.Equal(expected, node.Link.Shortfalls.Count());
            Assert.All(node.Link.Shortfalls, problem => Assert.Contains("had lost the node's session", problem.What));
        }
    }

    [Fact]
    public async Task A_source_that_comes_to_want_retained_messages_gets_them()
    {
        using Mosquitto broker = await new Mosquitto().StartAsync();
        await broker.PublishAsync("t", "4.5", "-r");
        await (await new Listener([("broker", broker.Url)], [Source.Configure()]).ConnectedAsync()).DisposeAsync();
        await using var node = new Listener([("broker", broker.Url)], [Source.Configure(("retained", true))], prepare: link => link.FiltersOwedRetained = ["t"]);
        await Wait.UntilAsync(() => node.Readings.Contains("t: value=4.5"));
    }

    [Theory]
    [InlineData(0x97, "quota exceeded")]
    [InlineData(0x9A, "retain not supported")]
    public async Task A_refusal_is_named_by_its_reason(byte reason, string expected)
    {
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        await using var node = new Listener([("broker", $"mqtt://{server.LocalEndpoint}")]);
        using RawPeer first = await AcceptAsync(server, [0x20, 3, 0, reason, 0]);
        using RawPeer? second = reason == 0x9A ? await AcceptAsync(server, [0x20, 3, 0, reason, 0]) : null;
        Assert.Contains($"it refused the connection ({expected})", await node.ProblemAsync());
    }

    [Fact]
    public async Task A_refused_subscription_is_tried_again_and_a_weaker_grant_is_said()
    {
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        var time = new FakeTimeProvider();
        await using var node = new Listener([("broker", $"mqtt://{server.LocalEndpoint}")], time: time);

        // A receive maximum, and a session of 3,600 seconds.
        using RawPeer broker = await AcceptAsync(server, [0x20, 11, 0, 0, 8, 0x21, 0, 9, 0x11, 0, 0, 0x0E, 0x10]);
        Task Answer(MqttSubscribePacket request, MqttSubscribeReasonCode code) => broker.SendAsync(new MqttSubAckPacket { PacketIdentifier = request.PacketIdentifier, ReasonCodes = [code] });
        await Answer(await broker.TakeAsync<MqttSubscribePacket>(), MqttSubscribeReasonCode.QuotaExceeded);
        Assert.Contains("refused the subscription to '#' (quota exceeded)", await node.ProblemAsync());
        await broker.TakeAsync<MqttPublishPacket>();
        Task<MqttSubscribePacket> again = broker.TakeAsync<MqttSubscribePacket>();
        await Wait.UntilAsync(() =>
        {
            time.Advance(TimeSpan.FromSeconds(0.5));
            return again.IsCompleted;
        });
        await Answer(await again, MqttSubscribeReasonCode.GrantedQoS0);
        await Wait.UntilAsync(() => node.Link.Status.Problem is null);
        Assert.Collection(node.Link.Shortfalls, problem => Assert.Contains("only 3600 seconds", problem.What), problem => Assert.Contains("only QoS 0 for '#'", problem.What));
    }

    private static async Task<RawPeer> AcceptAsync(TcpListener server, byte[] connAck)
    {
        var peer = new RawPeer(await server.AcceptSocketAsync(Cancel), MqttProtocolVersion.Unknown);
        await peer.TakeAsync<MqttConnectPacket>();
        await peer.SendAsync(connAck);
        return peer;
    }
}
