namespace EdgeNode.Mqtt.Tests.EndToEnd;

/// <summary>What a node remembers of its broker from one run to the next.</summary>
public sealed class RestartTests
{
    private const string Connected = "Connected to the MQTT broker";
    private const string SessionLost = "had lost the node's session";

    [Fact]
    public async Task A_session_that_the_broker_lost_while_the_node_was_down_is_reported()
    {
        using Mosquitto broker = await new Mosquitto().StartAsync();
        using Device device = await Device.CreateAsync(Configuration(broker));
        await (await device.StartNodeAsync()).PrintedAsync(Connected);
        await broker.PublishAsync("s/a", "1");
        Assert.Equal(["1"], await RecordedUpToAsync(device, "1"));
        Assert.DoesNotContain(SessionLost, (await device.RunAsync("status")).Output);

        (await device.Node!.StopAsync()).Expect();
        await broker.PublishAsync("s/a", "2");
        await broker.RestartEmptyAsync();
        await broker.PublishAsync("s/a", "3");
        await (await device.StartNodeAsync()).PrintedAsync(Connected);
        await broker.PublishAsync("s/a", "4");

        Assert.Equal(["1", "4"], await RecordedUpToAsync(device, "4"));
        Assert.Contains(SessionLost, (await device.RunAsync("status")).Output);
    }

    [Fact]
    public async Task A_retained_message_is_recorded_once_after_the_source_comes_to_want_it()
    {
        using Mosquitto broker = await new Mosquitto().StartAsync();
        await broker.PublishAsync("s/a", "4.5", "-r");
        using Device device = await Device.CreateAsync();
        async Task<string[]> RunAsync(string setting, string published)
        {
            device.Configure(Configuration(broker) + setting);
            await (await device.StartNodeAsync()).PrintedAsync(Connected);
            await broker.PublishAsync("s/a", published);
            string[] recorded = await RecordedUpToAsync(device, published);
            (await device.Node!.StopAsync()).Expect();
            return recorded;
        }

        Assert.Equal(["1"], await RunAsync("", "1"));
        Assert.Equal(["1", "4.5", "2"], await RunAsync("retained = true\n", "2"));
        Assert.Equal(["1", "4.5", "2", "3"], await RunAsync("retained = true\n", "3"));
    }

    private static string Configuration(Mosquitto broker) => $"[mqtt]\nbroker = '{broker.Url}'\n[[source]]\ntype = 'mqtt'\ntopic = 's/a'\n";

    private static async Task<string[]> RecordedUpToAsync(Device device, string last)
    {
        string[] values = [];
        await Wait.UntilAsync(async () =>
        {
            string csv = (await device.RunAsync("export", "--stream", "s/a")).Output;
            values = [.. csv.Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(line => line.Split(',')[1])];
            return values.Contains(last);
        });
        return values;
    }
}
