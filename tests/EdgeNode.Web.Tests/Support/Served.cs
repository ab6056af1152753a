using System.Globalization;
using System.Net.Http.Json;

namespace EdgeNode.Web.Tests.Support;

/// <summary>A running node with its web server, and an embedded broker whose topic <c>in/NAME</c> feeds the stream of that name.</summary>
internal sealed class Served : IDisposable
{
    private Served(Device device) => (Device, Http) = (device, new HttpClient { BaseAddress = new Uri(Url), Timeout = Wait.Timeout });

    public Device Device { get; }

    public HttpClient Http { get; }

    public int Port { get; } = Loopback.FreePort();

    public int MqttPort { get; } = Loopback.FreePort();

    public string Url => $"http://127.0.0.1:{Port}/";

    /// <param name="web">Further lines of the <c>[web]</c> table, which further tables may follow.</param>
    /// <param name="network">One to anchor on. It funds the device.</param>
    public static async Task<Served> StartAsync(string web = "", PrivateNetwork? network = null)
    {
        var served = new Served(await Device.CreateAsync());
        served.Device.Configure(
            $$"""
            [anchor]
            every = '1h'
            [mqtt]
            listen = '127.0.0.1:{{served.MqttPort}}'
            [[source]]
            type = 'mqtt'
            topic = 'in/+'
            stream = '{2}'
            units = { temperature = '°C' }
            [web]
            listen = '127.0.0.1:{{served.Port}}'
            {{web}}

            """,
            network?.File);
        await (network?.FundAsync(served.Device.Address) ?? Task.CompletedTask);
        Child node = await served.Device.StartNodeAsync();
        await Task.WhenAll(node.PrintedAsync("The page is at"), node.PrintedAsync("broker listens"));
        return served;
    }

    /// <summary>Ends once the reading is durable.</summary>
    public Task PublishAsync(string stream, string payload) => Mosquitto.PublishAsync(MqttPort, $"in/{stream}", payload);

    public async Task ImportAsync(string stream, string csv) => (await Device.RunAsync("import", Device.Files.Write($"{Guid.NewGuid()}.csv", csv), "--stream", stream)).Expect();

    public async Task AnchorAsync() => (await Device.RunAsync("anchor", "--wait")).Expect();

    public async Task<JsonNode> PostAsync(string request)
    {
        using var content = new StringContent(request);
        using HttpResponseMessage response = await Http.PostAsync("", content);
        return (await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonNode>())!;
    }

    public async Task<JsonNode> CallAsync(string method, string parameters = "[]") => Messages.ResultOf(await PostAsync(Messages.Request(method, parameters)));

    public async Task<(int Code, string Message)> FailAsync(string method, string parameters = "[]") => Messages.ErrorOf(await PostAsync(Messages.Request(method, parameters)));

    public async Task<double> MetricAsync(string name) =>
        double.Parse((await Http.GetStringAsync("metrics")).Split('\n').Single(line => line.StartsWith($"edgenode_{name} ", StringComparison.Ordinal)).Split(' ')[1], CultureInfo.InvariantCulture);

    public void Dispose()
    {
        Http.Dispose();
        Device.Dispose();
    }
}
