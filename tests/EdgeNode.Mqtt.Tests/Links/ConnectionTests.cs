using System.Net;
using System.Net.Sockets;
using EdgeNode.Mqtt.Links;
using Microsoft.Extensions.Time.Testing;

namespace EdgeNode.Mqtt.Tests.Links;

public sealed class ConnectionTests : IDisposable
{
    private const string Open = "allow_anonymous true";

    private readonly Certificates certificates = new();
    private readonly TempFolder folder = new();

    [Theory]
    [InlineData("mqtts")]
    [InlineData("ws")]
    [InlineData("wss")]
    public async Task Messages_pass_both_ways_over_each_transport(string scheme)
    {
        int port = Loopback.FreePort();
        string listener = scheme == "mqtts" ? $"listener {port} 127.0.0.1" : $"listener {port} 127.0.0.1\nprotocol websockets\nsocket_domain ipv4";
        using Mosquitto broker = await new Mosquitto($"{Open}\n{listener}\n{(scheme == "ws" ? "" : ServerTls("localhost"))}").StartAsync();
        (string, object)[] tls = scheme == "ws" ? [] : [("ca_file", certificates.Authority)];
        await using Listener node = await new Listener([("broker", $"{scheme}://localhost:{port}/mqtt"), .. tls]).ConnectedAsync();
        using Peer peer = await Peer.ConnectAsync(broker.Port, "out");
        await peer.PublishAsync("in", "7".PadRight(100_000));
        await node.Link.PublishAsync(new Message("out", new byte[100_000]) { Acknowledged = true }, TestContext.Current.CancellationToken);
        await Wait.UntilAsync(() => !node.Readings.IsEmpty && !peer.Received.IsEmpty);
        Assert.Equal(("in: value=7", 100_000), (node.Readings.Single(), peer.On("out").Single().Length));
    }

    [Theory]
    [InlineData("localhost", 1, false, "is not from a trusted authority; for a private one, set 'ca_file'")]
    [InlineData("localhost", -1, true, "has expired or is not yet valid")]
    [InlineData("elsewhere", 1, true, "is not for the name 'localhost'")]
    public async Task A_bad_certificate_says_what_is_wrong(string name, int daysLeft, bool trusted, string expected)
    {
        using Mosquitto broker = await new Mosquitto($"{Open}\n{ServerTls(name, daysLeft)}").StartAsync();
        (string, object)[] trust = trusted ? [("ca_file", certificates.Authority)] : [];
        await using var node = new Listener([("broker", $"mqtts://localhost:{broker.Port}"), .. trust]);
        Assert.Contains($"the broker's certificate {expected}", await node.ProblemAsync());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_broker_that_wants_a_client_certificate_gets_it_or_the_cause_is_named(bool embedded)
    {
        using var broker = new Mosquitto($"{Open}\n{ServerTls("localhost")}\ncafile {certificates.Authority}\nrequire_certificate true");
        await (embedded ? Task.CompletedTask : broker.StartAsync());
        await using Listener? host = !embedded ? null
            : await new Listener([Listener.Embedded(broker.Port), ("cert_file", certificates.Issue("localhost")), ("ca_file", certificates.Authority)]).ConnectedAsync();
        (string, object)[] mqtt = [("broker", $"mqtts://localhost:{broker.Port}"), ("ca_file", certificates.Authority)];
        using var strangers = new Certificates();
        await using var without = new Listener(mqtt);
        await using var stranger = new Listener([.. mqtt, ("cert_file", strangers.Issue("device"))]);
        await using var known = new Listener([.. mqtt, ("cert_file", certificates.Issue("device"))]);
        Assert.Contains("client certificate", await without.ProblemAsync());
        Assert.Contains("client certificate", await stranger.ProblemAsync());
        Assert.Equal("none", await known.ProblemAsync());
    }

    [Theory]
    [InlineData("5", false)]
    [InlineData("3.1.1", false)]
    [InlineData("5", true)]
    [InlineData("3.1.1", true)]
    public async Task A_refused_login_says_so_and_a_mended_password_file_is_picked_up(string version, bool embedded)
    {
        (await Child.RunAsync("mosquitto_passwd", "-b", folder.Write("passwords", ""), "me", "right")).Expect();
        using var broker = new Mosquitto($"password_file {folder["passwords"]}");
        await (embedded ? Task.CompletedTask : broker.StartAsync());
        await using Listener? host = !embedded ? null
            : await new Listener([Listener.Embedded(broker.Port), ("username", "me"), ("password_file", folder.Write("host", "right"))]).ConnectedAsync();
        await using var anonymous = new Listener([("broker", broker.Url), ("version", version)]);
        Assert.Contains("refused the login without a user name", await anonymous.ProblemAsync());

        await using var node = new Listener([("broker", broker.Url), ("version", version), ("username", "me"), ("password_file", folder.Write("secret", "wrong"))]);
        Assert.Contains("refused the login of 'me'; check the user name and the password", await node.ProblemAsync());
        folder.Write("secret", "right\n");
        await Wait.UntilAsync(() => node.Link.Status is { Connected: true, Problem: null });
    }

    [Fact]
    public void A_password_comes_from_the_named_variable()
    {
        var settings = new MqttSettings { Username = "me", PasswordVariable = $"SECRET_{Guid.NewGuid():N}" };
        Assert.Contains("is not set", Assert.Throws<IOException>(settings.ReadPassword).Message);
        Environment.SetEnvironmentVariable(settings.PasswordVariable, "right");
        Assert.Equal("right", settings.ReadPassword());
    }

    [Fact]
    public async Task The_link_waits_for_its_broker_and_says_when_it_leaves()
    {
        using var broker = new Mosquitto();
        var node = new Listener([("broker", broker.Url)]);
        Assert.Contains("nothing listens there", await node.ProblemAsync());
        await broker.StartAsync();
        using Peer peer = await Peer.ConnectAsync(broker.Port, Listener.Availability);
        await Wait.UntilAsync(() => peer.LastText("#") == "online");
        await node.DisposeAsync();
        await Wait.UntilAsync(() => peer.LastText("#") == "offline");
        Assert.Single(node.Log.Warnings);
    }

    [Fact]
    public async Task The_filters_of_an_earlier_configuration_are_dropped_from_the_session()
    {
        using Mosquitto broker = await new Mosquitto($"{Open}\nlog_type all").StartAsync();
        await using Listener node = await new Listener([("broker", broker.Url)], prepare: link => link.StaleFilters = ["old/#"]).ConnectedAsync();
        await Wait.UntilAsync(() => broker.Log.Contains("me old/#", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_broker_of_MQTT_3_is_found_out_and_given_up_when_it_falls_silent()
    {
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        var time = new FakeTimeProvider();
        await using var node = new Listener([("broker", $"mqtt://{server.LocalEndpoint}")], [], time);
        using Socket refused = await AnswerAsync(server, expectedLevel: 5, returnCode: 1);
        using Socket accepted = await AnswerAsync(server, expectedLevel: 4, returnCode: 0);
        await node.ConnectedAsync();
        await Wait.UntilAsync(() =>
        {
            time.Advance(TimeSpan.FromSeconds(Connection.KeepAliveSeconds));
            return !node.Log.Warnings.IsEmpty;
        });
        Assert.Contains("the broker stopped answering", node.Log.Warnings.First());
    }

    [Fact]
    public async Task A_taken_port_is_a_warning_that_says_what_to_do()
    {
        using Mosquitto other = await new Mosquitto().StartAsync();
        await using var node = new Listener([Listener.Embedded(other.Port)]);
        Assert.Contains($"the port is taken. If a broker runs there, set broker = \"{other.Url}\"", await node.ProblemAsync());
    }

    [Fact]
    public async Task The_embedded_broker_passes_on_a_last_will()
    {
        int port = Loopback.FreePort();
        await using Listener node = await new Listener([Listener.Embedded(port)]).ConnectedAsync();
        using var sensor = Child.Start("mosquitto_sub", [.. Mosquitto.Address(port), "-t", Listener.Availability, "--will-topic", "gone", "--will-payload", "1"]);
        await sensor.PrintedAsync("online");
        sensor.Kill();
        await Wait.UntilAsync(() => !node.Readings.IsEmpty);
        Assert.Equal(["gone: value=1"], node.Readings);
    }

    public void Dispose()
    {
        certificates.Dispose();
        folder.Dispose();
    }

    private static async Task<Socket> AnswerAsync(TcpListener server, byte expectedLevel, byte returnCode)
    {
        Socket client = await server.AcceptSocketAsync();
        byte[] connect = new byte[512];
        await client.ReceiveAsync(connect);
        Assert.Equal(expectedLevel, connect[8]);
        await client.SendAsync(new byte[] { 0x20, 2, 0, returnCode });
        return client;
    }

    private string ServerTls(string name, int daysLeft = 1)
    {
        string file = certificates.Issue(name, daysLeft);
        return $"certfile {file}\nkeyfile {file}";
    }
}
