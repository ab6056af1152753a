using System.Net;
using System.Net.Sockets;
using System.Net.WebSockets;
using System.Security.Cryptography.X509Certificates;
using EdgeNode.Mqtt.Tests.Support;

namespace EdgeNode.Web.Tests;

public sealed class AccessTests(Stage stage)
{
    private const string Token = "0123456789abcdef:/+=";

    [Fact]
    public async Task With_a_token_nothing_of_the_node_is_given_without_it()
    {
        using var files = new TempFolder();
        using Served node = await Served.StartAsync($"token_file = '{files.Write("token", Token + "\n")}'");
        foreach (string route in (string[])["GET /", "POST /", "GET /metrics", "GET /healthz", "GET /proof?stream=s", "GET /report?stream=s", "GET /ws", "GET /other"])
        {
            Assert.Equal(HttpStatusCode.Unauthorized, await StatusAsync(node.Http, route));
            Assert.Equal(HttpStatusCode.Unauthorized, await StatusAsync(node.Http, route, $"Authorization: Bearer {Token}x"));
        }

        Assert.Equal(HttpStatusCode.Unauthorized, await StatusAsync(node.Http, "GET /metrics", "Authorization: Basic ?"));
        Assert.Equal(HttpStatusCode.Unauthorized, await RefusalAsync(node, options => options.AddSubProtocol("bearer.AAAA")));
        Assert.Equal(HttpStatusCode.OK, await StatusAsync(node.Http, "GET /metrics", $"Authorization: Bearer {Token}"));
        Assert.Equal(HttpStatusCode.OK, await StatusAsync(node.Http, "POST /", "Authorization: Basic YW55OjAxMjM0NTY3ODlhYmNkZWY6Lys9"));
        Assert.DoesNotContain(Token, node.Device.Node!.Errors + (await node.Device.RunAsync("status", "--json")).Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("POST /", "Origin: http://other.example", 403)]
    [InlineData("POST /", "Origin: null", 403)]
    [InlineData("POST /", "Origin: http://127.0.0.1:1", 403)]
    [InlineData("POST /", "Origin: http://127.0.0.1:PORT", 200)]
    [InlineData("GET /metrics", "Sec-Fetch-Site: cross-site", 403)]
    [InlineData("GET /", "Sec-Fetch-Site: cross-site", 200)]
    [InlineData("GET /metrics", "Host: other.example:PORT", 403)]
    [InlineData("GET /metrics", "Host: 127.0.0.1.other.example", 403)]
    [InlineData("GET /metrics", "Host: localhost:PORT", 200)]
    [InlineData("GET /metrics", "Host: [::1]:PORT", 200)]
    [InlineData("DELETE /", "Accept: */*", 405)]
    [InlineData("POST /metrics", "Accept: */*", 405)]
    [InlineData("HEAD /healthz", "Accept: */*", 200)]
    [InlineData("GET /page/", "Accept: */*", 404)]
    [InlineData("GET /device.key", "Accept: */*", 404)]
    [InlineData("GET /proof?stream=a&form=b", "Accept: */*", 400)]
    public async Task Only_reading_from_the_same_origin_is_allowed(string route, string header, int status)
    {
        Served node = await stage.Node;
        Assert.Equal((HttpStatusCode)status, await StatusAsync(node.Http, route, header.Replace("PORT", $"{node.Port}", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task A_socket_from_a_foreign_origin_is_refused() =>
        Assert.Equal(HttpStatusCode.Forbidden, await RefusalAsync(await stage.Node, options => options.SetRequestHeader("Origin", "https://other.example")));

    [Theory]
    [InlineData(65_536, false, 200)]
    [InlineData(65_537, false, 413)]
    [InlineData(65_537, true, 413)]
    public async Task An_oversized_request_is_refused(int bytes, bool chunked, int status)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, "") { Content = new StringContent(Messages.Request("getpeers").PadRight(bytes)), Headers = { TransferEncodingChunked = chunked } };
        using HttpResponseMessage response = await (await stage.Node).Http.SendAsync(request, TestContext.Current.CancellationToken);
        Assert.Equal((HttpStatusCode)status, response.StatusCode);
    }

    [Fact]
    public async Task An_oversized_message_closes_its_socket()
    {
        using SocketClient client = await SocketClient.OpenAsync(await stage.Node);
        await client.SendAsync(Messages.Request("getpeers").PadRight(65_537));
        Assert.Null(await client.ReceiveAsync());
        Assert.Equal(WebSocketCloseStatus.MessageTooBig, client.Socket.CloseStatus);
    }

    [Fact]
    public async Task Sockets_are_bounded_and_a_closed_one_makes_room()
    {
        using Served node = await Served.StartAsync();
        SocketClient[] open = await Task.WhenAll(Enumerable.Range(0, 16).Select(_ => SocketClient.OpenAsync(node)));
        Assert.Equal(HttpStatusCode.ServiceUnavailable, await RefusalAsync(node, _ => { }));
        await open[0].Socket.CloseAsync(WebSocketCloseStatus.NormalClosure, null, TestContext.Current.CancellationToken);
        open[1].Socket.Abort();
        await Wait.UntilAsync(async () => await node.MetricAsync("web_sockets") == 14);
        using SocketClient another = await SocketClient.OpenAsync(node);

        (await node.Device.Node!.StopAsync()).Expect();
        Array.ForEach(open, client => client.Dispose());
    }

    [Fact]
    public async Task Connections_are_bounded_and_a_closed_one_makes_room()
    {
        using Served node = await Served.StartAsync();
        async Task<bool> AnswersAsync()
        {
            using var http = new HttpClient { BaseAddress = node.Http.BaseAddress };
            return await Record.ExceptionAsync(() => http.GetStringAsync("healthz")) is null;
        }

        HttpClient[] idle = [.. Enumerable.Range(0, 64).Select(_ => new HttpClient { BaseAddress = node.Http.BaseAddress })];
        await Task.WhenAll(idle.Select(http => http.GetStringAsync("healthz")));
        Assert.False(await AnswersAsync());
        Array.ForEach(idle, http => http.Dispose());
        await Wait.UntilAsync(AnswersAsync);
    }

    [Fact]
    public async Task With_a_certificate_it_speaks_tls_under_its_name_and_takes_a_renewed_one()
    {
        using var certificates = new Certificates();
        using Served node = await Served.StartAsync($"cert_file = '{certificates.Issue("node.example")}'\nhosts = ['node.example']");
        async Task<DateTime> ExpiryAsync()
        {
            DateTime expiry = default;
            using var handler = new SocketsHttpHandler();
            handler.SslOptions.CertificateChainPolicy = new X509ChainPolicy { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
            handler.SslOptions.CertificateChainPolicy.CustomTrustStore.ImportFromPemFile(certificates.Authority);
            handler.SslOptions.RemoteCertificateValidationCallback = (_, shown, _, errors) =>
            {
                expiry = ((X509Certificate2)shown!).NotAfter;
                return errors == default;
            };
            using var https = new HttpClient(handler) { BaseAddress = new Uri($"https://127.0.0.1:{node.Port}") };
            Assert.Equal(HttpStatusCode.OK, await StatusAsync(https, "POST /", "Host: node.example"));
            return expiry;
        }

        await Assert.ThrowsAsync<HttpRequestException>(() => StatusAsync(node.Http, "GET /healthz"));
        DateTime first = await ExpiryAsync();
        certificates.Issue("node.example", daysLeft: 3);
        Assert.True(await ExpiryAsync() > first.AddDays(1));
    }

    [Theory]
    [InlineData("listen = '0.0.0.0:8740'", "'listen' reaches beyond this machine, so it needs 'token_file' or 'token_env'")]
    [InlineData("listen = '8740'", "'listen' must be an IP address and a port")]
    [InlineData("token = 'secret'", "'token' does not belong in this file")]
    [InlineData("hosts = ['https://a.example']", "'hosts' must be names")]
    [InlineData("key_file = 'key.pem'", "'cert_file' is required")]
    public async Task An_unsafe_or_wrong_setting_is_refused(string setting, string message)
    {
        using Device device = await Device.CreateAsync($"[web]\n{setting}\n");
        Assert.Contains(message, (await device.RunAsync("status")).Expect(2).Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", "the port is taken")]
    [InlineData("token_env = 'EDGENODE_TEST_UNSET'", "EDGENODE_TEST_UNSET, named by 'token_env' under [web], is not set")]
    [InlineData("token_file = 'edgenode.toml'", "The token must have 16 to 1024 ASCII characters")]
    public async Task A_server_that_cannot_start_says_why_and_recording_goes_on(string setting, string message)
    {
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        using Device device = await Device.CreateAsync($"[web]\nlisten = '{taken.LocalEndpoint}'\n{setting}\n[[source]]\ntype = 'system'\nevery = '100ms'\n");
        await (await device.StartNodeAsync()).PrintedAsync(message);
        await Wait.UntilAsync(async () => (await device.RunAsync("status", "--json")).Json is var status
            && status["streams"]!.AsArray().Count == 1 && status["problems"].Each(problem => problem["what"]).Any(what => what.Contains(message, StringComparison.Ordinal)));
    }

    private static async Task<HttpStatusCode> StatusAsync(HttpClient http, string route, string header = "Accept: */*")
    {
        using var request = new HttpRequestMessage(new HttpMethod(route.Split(' ')[0]), route.Split(' ')[1]);
        request.Content = request.Method == HttpMethod.Post ? new StringContent(Messages.Request("getstatus")) : null;
        Assert.True(request.Headers.TryAddWithoutValidation(header.Split(": ")[0], header.Split(": ")[1]));
        using HttpResponseMessage response = await http.SendAsync(request);
        return response.StatusCode;
    }

    private static async Task<HttpStatusCode> RefusalAsync(Served node, Action<ClientWebSocketOptions> prepare)
    {
        using var client = new SocketClient();
        prepare(client.Socket.Options);
        await Assert.ThrowsAsync<WebSocketException>(() => client.ConnectAsync(node));
        return client.Socket.HttpStatusCode;
    }
}
