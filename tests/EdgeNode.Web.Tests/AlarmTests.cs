using Microsoft.Playwright;

namespace EdgeNode.Web.Tests;

public sealed class AlarmTests(Stage stage, Chromium chromium)
{
    private const string Fridge = "[[stream]]\nname = 'fridge'\ntitle = 'Vaccine fridge'\nlimits = ['temperature between 2 and 8 except for 500ms']\n";

    [Fact]
    public async Task An_alarm_outlasts_a_dead_receiver_and_a_kill_and_its_trail_is_in_the_proof()
    {
        PrivateNetwork network = await stage.Network;
        using var hook = new Webhook();
        using Served node = await Served.StartAsync($"{Fridge}[[notify]]\ntype = 'webhook'\nurl = '{hook.Url}secret'\ntoken = 'secret'\nrepeat = '200ms'", network);
        await node.PublishAsync("fridge", """{"temperature":25}""");
        await node.Device.Node!.PrintedAsync("fails, and is tried again");
        JsonNode status = await node.CallAsync("getstatus");
        string id = (string)status["alarms"]![0]!["id"]!;
        Assert.DoesNotContain("secret", status.ToJsonString() + node.Device.Node.Errors, StringComparison.Ordinal);
        Assert.Equal(25, await node.MetricAsync("""channel_value{stream="fridge",channel="temperature"}"""));
        Assert.Contains("acknowledge = true", (await node.FailAsync("ackalarm", $"[\"{id}\"]")).Message, StringComparison.Ordinal);

        node.Device.Node.Kill();
        hook.Start();
        await node.Device.StartNodeAsync();
        (string? authorization, string raised) = await hook.ReceivedAsync("/secret", "raised");
        Assert.Equal(("Bearer secret", id), (authorization, (string?)JsonNode.Parse(raised)!["id"]));
        await Wait.UntilAsync(() => hook.Count("/secret") >= 3);

        using SocketClient socket = await SocketClient.OpenAsync(node);
        await socket.SubscribeAsync("""["alarm_changed"]""");
        (await node.Device.RunAsync("ack", id, "--note", "Door shut")).Expect();
        Assert.Equal("Door shut", (string?)(await socket.EventAsync("alarm_changed"))["note"]);
        await node.PublishAsync("fridge", """{"temperature":5}""");
        await hook.ReceivedAsync("/secret", "cleared");

        await node.AnchorAsync();
        string proof = node.Device.Files["fridge.proof"];
        (await node.Device.RunAsync("prove", "--stream", "fridge", "-o", proof)).Expect();
        JsonNode verdict = (await Child.RunAsync(Repository.EdgeNode, "verify", proof, "--network", network.File, "--json")).Json;
        Assert.Equal(
            ["alarmRaised", "alarmAcknowledged", "alarmCleared"],
            verdict["events"]!.AsArray().Where(happened => (string?)happened!["fields"]?["id"] == id).Select(happened => (string?)happened!["type"]));
    }

    [Fact]
    public async Task Ntfy_a_program_a_heartbeat_and_the_retained_topic_are_all_told()
    {
        using var hook = new Webhook();
        using var files = new TempFolder();
        hook.Start();
        using Served node = await Served.StartAsync($$"""
            [[stream]]
            name = 'fridge'
            title = '$(id) {id}'
            max_gap = '500ms'
            [[notify]]
            type = 'ntfy'
            url = '{{hook.Url}}topic'
            [[notify]]
            type = 'heartbeat'
            url = '{{hook.Url}}alive'
            [[notify]]
            type = 'exec'
            command = ['sh', '-c', 'echo "$1" >> "$0"', '{{files["told"]}}', '{text}']
            """);
        const string Text = "$(id) {id}: there has been no reading for more than 500ms.";
        await hook.ReceivedAsync("/topic", Text);
        await hook.ReceivedAsync("/alive");
        await Wait.UntilAsync(() => File.Exists(files["told"]) && File.ReadAllText(files["told"]).Contains(Text, StringComparison.Ordinal));
        using Child subscriber = Child.Start("mosquitto_sub", [.. Mosquitto.Address(node.MqttPort), "-t", "+/v1/+/alarms/fridge"]);
        await Wait.UntilAsync(() => subscriber.Output.Contains("""{"state":"raised",""", StringComparison.Ordinal));
        Assert.Equal(3, (await node.Device.RunAsync("notify", "test", "--json")).Expect().Json["notifiers"]!.AsArray().Count);
    }

    [Fact]
    public async Task A_sensor_that_keeps_failing_raises_an_alarm()
    {
        using Served node = await Served.StartAsync("[[source]]\ntype = 'exec'\nstream = 'probe'\ncommand = ['false']\nevery = '100ms'");
        await Wait.UntilAsync(async () => (await node.CallAsync("getalarms", "[]"))["alarms"]!.AsArray().Count > 0);
        JsonNode alarm = (await node.Device.RunAsync("alarms", "--json")).Json["alarms"]![0]!;
        Assert.Equal(("probe", "sensor", "raised"), ((string?)alarm["stream"], (string?)alarm["rule"], (string?)alarm["state"]));
    }

    [Fact]
    public async Task The_page_puts_the_alarm_first_and_takes_its_acknowledgement_and_a_note()
    {
        const string Token = "0123456789abcdef";
        using var files = new TempFolder();
        using Served node = await Served.StartAsync($"token_file = '{files.Write("token", Token)}'\nacknowledge = true\n{Fridge}");
        await node.PublishAsync("fridge", """{"temperature":4.5}""");
        await using Tab tab = await chromium.OpenAsync(node.Url, Tab.PhoneWidth);
        IPage page = tab.Page;
        async Task LookAsync(string name, string selector)
        {
            await page.Locator(selector).First.WaitForAsync(new() { State = WaitForSelectorState.Attached });
            foreach (int width in (int[])[Tab.DesktopWidth, Tab.PhoneWidth])
            {
                await page.SetViewportSizeAsync(width, 800);
                await Wait.UntilAsync(() => page.EvaluateAsync<bool>("Math.abs(document.querySelector('path.limit').getBBox().width - document.querySelector('figure svg').clientWidth) < 70"));
                Assert.False(await tab.ScrollsSidewaysAsync());
                await tab.ScreenshotAsync($"{name}-{width}");
            }
        }

        await page.FillAsync("#token", Token);
        await page.PressAsync("#token", "Enter");
        await LookAsync("well", "main:has(#watched [data-state=ok]) path.limit");
        await node.PublishAsync("fridge", """{"temperature":25}""");
        await page.ClickAsync("#add-note");
        await page.FillAsync("#said", "<b>Restocked");
        await page.PressAsync("#said", "Enter");
        await LookAsync("alarm", "main:has(#headline:has-text('1 alarm')):has(#watched:has-text('lowest 4.5, highest 25')):has(#trail:has-text('<b>Restocked')) rect.alarm");

        await page.ClickAsync("#alarms button");
        await page.FillAsync("#said", "Door shut");
        await page.PressAsync("#said", "Enter");
        await page.Locator("#alarms:has-text('Door shut')").WaitForAsync();
    }
}
