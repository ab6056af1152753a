using System.Text.Json.Nodes;

namespace EdgeNode.EndToEnd.Tests.Surface;

/// <summary>A node with declared limits, an alarm and a contract, on which each command that needs one of those is run once.</summary>
internal sealed class WatchingNode(SurfaceList surface, Device device, PrivateNetwork network, Mosquitto broker)
{
    private const string Token = "0123456789abcdef";

    private readonly int port = Loopback.FreePort();

    public static async Task ListAsync(SurfaceList surface)
    {
        using Device device = await Device.CreateAsync();
        using PrivateNetwork network = await PrivateNetwork.StartAsync("--rpc", "--fund", device.Address);
        using var broker = new Mosquitto();
        await broker.StartAsync();
        var node = new WatchingNode(surface, device, network, broker);
        await node.ListContractAsync();
        await node.ListAlarmAsync();
        await node.ListRecordAsync();
    }

    private async Task ListContractAsync()
    {
        Configure("");
        await RunAsync("chain state");
        await RunAsync("contract compile", "--stream", "fridge", "-o", device.Files.Path);
        string hash = (string)(await RunAsync("contract deploy", device.Files["fridge.nef"]))["hash"]!;
        await RunAsync("contract invoke", hash, "breaches", "--send");
        Configure($"contract = '{hash}'");
    }

    private async Task ListAlarmAsync()
    {
        using Child subscriber = Child.Start("mosquitto_sub", [.. Mosquitto.Address(broker.Port), "-t", "edgenode/v1/+/alarms/#", "-v"]);
        await device.StartNodeAsync();
        await Wait.UntilAsync(async () => (bool?)(await device.RunAsync("status", "--json")).Json["mqtt"]?["connected"] == true);
        await Wait.UntilAsync(async () =>
        {
            await broker.PublishAsync("fridge", """{"temperature":9.5}""");
            return File.Exists(device.Files["told.json"]);
        });
        surface.AddJson("notify $", JsonNode.Parse(File.ReadAllText(device.Files["told.json"])));

        string id = (string)(await RunAsync("alarms"))["alarms"]![0]!["id"]!;
        await RunAsync("ack", id, "--note", "Closed the door.");
        await RunAsync("note", "Defrosted.", "--stream", "fridge");
        await RunAsync("notify test");
        await ListWebAsync();

        string topic = $"edgenode/v1/{device.Address}/alarms/fridge ";
        string? Message() => subscriber.Output.Split('\n').SkipLast(1).FirstOrDefault(line => line.StartsWith(topic, StringComparison.Ordinal) && line.Contains("Closed the door.", StringComparison.Ordinal));
        await Wait.UntilAsync(() => Message() is not null);
        surface.AddJson("topic edgenode/v1/ADDRESS/alarms/fridge", JsonNode.Parse(Message()![topic.Length..]));
    }

    private async Task ListWebAsync()
    {
        using var http = new HttpClient { BaseAddress = new Uri($"http://127.0.0.1:{port}/"), Timeout = Wait.Timeout };
        http.DefaultRequestHeaders.Authorization = new("Bearer", Token);
        foreach ((string method, string parameters) in ((string, string)[])[("getalarms", "[]"), ("getnotes", "[]"), ("addnote", """["fridge","Cleaned."]"""), ("testnotify", "[]")])
        {
            using var call = new StringContent($$"""{"jsonrpc":"2.0","id":1,"method":"{{method}}","params":{{parameters}}}""");
            using HttpResponseMessage reply = await http.PostAsync("", call);
            surface.AddJson($"rpc {method} $", JsonNode.Parse(await reply.Content.ReadAsStringAsync())!["result"]);
        }

        WebSurface.ListMetrics(surface, await http.GetStringAsync("metrics"));
    }

    private async Task ListRecordAsync()
    {
        (await device.RunAsync("anchor", "--wait")).Expect();
        await Wait.UntilAsync(async () => (string?)(await device.RunAsync("status", "--json")).Json["contracts"]?[0]?["outcome"] == "recorded");
        JsonNode status = (await device.RunAsync("status", "--json")).Json;
        Array.ForEach(["alarms", "watched", "contracts"], part => surface.AddJson($"json status $.{part}", status[part]));

        (await device.RunAsync("prove", "--stream", "fridge", "-o", device.Files["proof"])).Expect();
        surface.AddJson("json verify $", (await Child.RunAsync(Repository.EdgeNode, "verify", device.Files["proof"], "--network", network.File, "--json")).Expect(1).Json);
        await RunAsync("report", "--stream", "fridge", "-o", device.Files["report.html"]);
        await RunAsync("stream close", "fridge");
    }

    private void Configure(string moreOfStream) => device.Configure(
        $$"""
        [device]
        name = 'Pharmacy'
        time_zone = 'Europe/Berlin'
        [mqtt]
        broker = '{{broker.Url}}'
        [web]
        listen = '127.0.0.1:{{port}}'
        token_file = '{{device.Files.Write("token", Token)}}'
        acknowledge = true
        [[source]]
        type = 'mqtt'
        topic = 'fridge'
        [[notify]]
        type = 'exec'
        command = ['sh', '-c', 'cat > "$0.$$" && mv -n "$0.$$" "$0"; true', '{{device.Files["told.json"]}}']
        [[stream]]
        name = 'fridge'
        title = 'Fridge 1'
        limits = ['temperature between 2 and 8']
        {{moreOfStream}}
        """,
        network.File);

    private async Task<JsonNode> RunAsync(string command, params string[] arguments)
    {
        JsonNode json = (await device.RunAsync([.. command.Split(' '), .. arguments, "--json"])).Expect().Json;
        surface.AddJson($"json {command} $", json);
        return json;
    }
}
