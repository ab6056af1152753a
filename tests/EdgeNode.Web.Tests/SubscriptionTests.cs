namespace EdgeNode.Web.Tests;

public sealed class SubscriptionTests(Stage stage)
{
    [Fact]
    public async Task A_reading_its_batch_and_its_anchor_come_in_order_once_each_and_filtered()
    {
        using Served node = await Served.StartAsync(network: await stage.Network);
        using SocketClient client = await SocketClient.OpenAsync(node);
        string[] readings = [await client.SubscribeAsync("""["reading_added",{"stream":"fridge"}]"""), await client.SubscribeAsync("""["reading_added",{"stream":"fridge"}]""")];
        await client.SubscribeAsync("""{"event":"batch_sealed","filter":{"stream":"fridge"}}""");
        await client.SubscribeAsync($$"""["anchor_confirmed",{"device":"{{node.Device.Address}}"}]""");
        await node.PublishAsync("other", "1");
        await node.PublishAsync("fridge", """{"temperature":4.50}""");
        await node.AnchorAsync();

        JsonNode reading = await client.EventAsync("reading_added"), batch = await client.EventAsync("batch_sealed"), anchor = await client.EventAsync("anchor_confirmed");
        Assert.Equal("fridge 4.50 °C", $"{reading["stream"]} {reading["values"]!["temperature"]} {reading["units"]!["temperature"]}");
        Assert.Equal($"fridge 0 1 {reading["time"]}", $"{batch["stream"]} {batch["number"]} {batch["readings"]} {batch["from"]}");

        // Two declarations, two batches and a checkpoint.
        Assert.Equal($"{batch["log"]} 5", $"{anchor["log"]} {anchor["size"]}");
        Assert.Equal(anchor.ToJsonString(), (await node.CallAsync("getanchors", """["fridge"]"""))["anchors"]![0]!.ToJsonString());

        foreach (string id in readings)
        {
            Assert.True((bool)Messages.ResultOf(await client.AskAsync("unsubscribe", $"""["{id}"]""")));
        }

        await node.PublishAsync("fridge", """{"temperature":5}""");
        await node.AnchorAsync();
        Assert.Equal(1, (int)(await client.EventAsync("batch_sealed"))["number"]!);
    }

    [Fact]
    public async Task Headers_come_one_after_the_other_and_filtered()
    {
        using Served node = await Served.StartAsync(network: await stage.Network);
        using SocketClient all = await SocketClient.OpenAsync(node), some = await SocketClient.OpenAsync(node);
        await all.SubscribeAsync("""["header_of_added_block"]""");
        JsonNode header = await all.EventAsync("header_of_added_block");
        int first = (int)header["index"]!;
        for (int i = 0; i < 3; i++)
        {
            JsonNode next = await all.EventAsync("header_of_added_block");
            Assert.Equal((string?)header["hash"], (string?)next["previousblockhash"]);
            header = next;
        }

        await some.SubscribeAsync($$"""["header_of_added_block",{"till":{{first}}}]""");
        await some.SubscribeAsync($$"""["header_of_added_block",{"since":{{first + 100_000}}}]""");
        await some.SubscribeAsync("""["header_of_added_block",{"primary":2}]""");
        Assert.Equal(2, (int)(await some.EventAsync("header_of_added_block"))["primary"]!);
        Assert.Equal(2, (int)(await some.EventAsync("header_of_added_block"))["primary"]!);
    }

    [Fact]
    public async Task Subscriptions_are_checked_and_bounded()
    {
        using SocketClient client = await SocketClient.OpenAsync(await stage.Node);
        Assert.Equal(-32602, Messages.ErrorOf(await client.AskAsync("subscribe", """["block_added"]""")).Code);
        Assert.Equal(-32602, Messages.ErrorOf(await client.AskAsync("subscribe", """["reading_added",{"since":1}]""")).Code);
        Assert.Equal(-32602, Messages.ErrorOf(await client.AskAsync("unsubscribe", """["1"]""")).Code);
        Assert.Equal(-32000, Messages.ErrorOf(await client.AskAsync("subscribe", """["header_of_added_block"]""")).Code);
        for (int i = 0; i < 16; i++)
        {
            await client.SubscribeAsync("""["anchor_confirmed"]""");
        }

        Assert.Equal(-32001, Messages.ErrorOf(await client.AskAsync("subscribe", """["anchor_confirmed"]""")).Code);
    }

    [Fact]
    public async Task A_stalled_subscriber_misses_events_and_holds_up_neither_recording_nor_another()
    {
        // Together several times what the kernel's buffers and the subscriber's queue can hold.
        const int Flood = 1_500;
        string padding = string.Concat(Enumerable.Range(0, 20).Select(i => $",\"c{i}\":\"{new string('x', 500)}\""));
        using Served node = await Served.StartAsync();
        using SocketClient stalled = await SocketClient.OpenAsync(node), other = await SocketClient.OpenAsync(node);
        await stalled.SubscribeAsync("""["reading_added"]""");
        await other.SubscribeAsync("""["reading_added",{"stream":"calm"}]""");

        using Child publisher = Child.Start("mosquitto_pub", [.. Mosquitto.Address(node.MqttPort), "-q", "1", "-t", "in/flood", "-l"]);
        await publisher.Input.WriteAsync(string.Concat(Enumerable.Range(0, Flood).Select(n => $"{{\"n\":{n}{padding}}}\n")));
        (await publisher.FinishAsync()).Expect();
        await node.PublishAsync("calm", "1");
        Assert.Equal("calm", (string?)(await other.EventAsync("reading_added"))["stream"]);
        await Wait.UntilAsync(async () => await node.MetricAsync("readings_recorded_total") == Flood + 1);

        // Only now does it read: a run from the first reading on, and the notice that the run ends there.
        int received = 0;
        JsonNode message = (await stalled.ReceiveAsync())!;
        while ((string?)message["method"] == "reading_added")
        {
            Assert.Equal(received++, (int)message["params"]![0]!["values"]!["n"]!);
            message = (await stalled.ReceiveAsync())!;
        }

        Assert.Equal("""{"jsonrpc":"2.0","method":"event_missed","params":[]}""", message.ToJsonString());
        Assert.InRange(received, 1, Flood - 1);

        // Once it has caught up, events reach it again.
        while (message["params"] is not JsonArray { Count: 1 } payload || (string?)payload[0]!["stream"] != "later")
        {
            if ((string?)message["method"] == "event_missed")
            {
                await node.PublishAsync("later", "2");
            }

            message = (await stalled.ReceiveAsync())!;
        }
    }
}
