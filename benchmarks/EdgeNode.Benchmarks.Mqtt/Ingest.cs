using System.Diagnostics;
using System.Globalization;
using EdgeNode.Testing;

namespace EdgeNode.Benchmarks.Mqtt;

/// <summary>The same QoS 1 load into the node, which syncs before it acknowledges, and into mosquitto_sub, which throws it away.</summary>
internal static class Ingest
{
    private const int Publishers = 4;
    private const int MessagesEach = 50_000;
    private const int Messages = Publishers * MessagesEach;
    private const int Rounds = 3;

    public static async Task MeasureAsync(Report report)
    {
        using var folder = new TempFolder();
        var random = new Random(1);
        string load = folder.Write("load", string.Concat(Enumerable.Range(0, MessagesEach).Select(number => string.Create(
            CultureInfo.InvariantCulture, $"{{\"n\":{number},\"temperature\":{4 + random.NextDouble():F2},\"humidity\":{40 + (3 * random.NextDouble()):F1},\"open\":false}}\n"))));

        List<object[]> rows = [];
        foreach (bool backlog in new[] { false, true })
        {
            List<(double Node, double Peer)> rounds = [];
            for (int round = 0; round < Rounds; round++)
            {
                // mosquitto_sub gets the better of its default and the node's own settings.
                double peer = Math.Max(await PeerAsync(load, backlog), await PeerAsync(load, backlog, "-V", "5", "-D", "connect", "receive-maximum", "4096"));
                rounds.Add((await NodeAsync(load, backlog), peer));
            }

            (double node, double sub) = (rounds.Select(round => round.Node).Median(), rounds.Select(round => round.Peer).Median());
            rows.Add([backlog ? "queued beforehand" : "as they are published", node, sub, node / sub]);
            report.Figure(backlog ? "backlogIngestVsMosquittoSub" : "durableIngestVsMosquittoSub", node / sub, backlog ? "" : "at least 0.6");
        }

        Report.Table($"{Messages} generated JSON messages, QoS 1, in messages a second:", ["Messages", "edgenode", "mosquitto_sub", "Ratio"], rows);
    }

    private static async Task<double> NodeAsync(string load, bool backlog)
    {
        using Mosquitto broker = await new Mosquitto().StartAsync();
        using Device device = await Device.CreateAsync($"[mqtt]\nbroker = '{broker.Url}'\n[[source]]\ntype = 'mqtt'\ntopic = 'load/+'\n");
        await (await device.StartNodeAsync()).PrintedAsync("Connected to the MQTT broker");
        if (backlog)
        {
            await device.Node!.StopAsync();
            await PublishAsync(broker, load);
        }

        var watch = Stopwatch.StartNew();
        await (backlog ? (Task)device.StartNodeAsync() : PublishAsync(broker, load));

        // The status counts a reading only once it is synced.
        await Wait.UntilAsync(async () => (await device.RunAsync("status", "--json")).Json["streams"]!.AsArray().Sum(stream => (long)stream!["readings"]!) >= Messages);
        return Messages / watch.Elapsed.TotalSeconds;
    }

    private static async Task<double> PeerAsync(string load, bool backlog, params string[] options)
    {
        using Mosquitto broker = await new Mosquitto().StartAsync();
        Child Subscribe(params string[] until) => Child.Start(
            "sh", ["-c", "exec mosquitto_sub \"$@\" >/dev/null", "sh", .. Mosquitto.Address(broker.Port), "-q", "1", "-c", "-i", "peer", "-t", "load/+", .. options, .. until]);

        using (Child session = Subscribe("-E"))
        {
            (await session.FinishAsync()).Expect();
        }

        await (backlog ? PublishAsync(broker, load) : Task.CompletedTask);
        var watch = Stopwatch.StartNew();
        using Child subscriber = Subscribe("-C", $"{Messages}");
        await (backlog ? Task.CompletedTask : PublishAsync(broker, load));
        (await subscriber.FinishAsync()).Expect();
        return Messages / watch.Elapsed.TotalSeconds;
    }

    private static Task<Outcome[]> PublishAsync(Mosquitto broker, string load) => Task.WhenAll(Enumerable.Range(0, Publishers).Select(async publisher =>
        (await Child.RunAsync("sh", ["-c", "exec mosquitto_pub \"$@\" <\"$0\"", load, .. Mosquitto.Address(broker.Port), "-q", "1", "-t", $"load/{publisher}", "-l"])).Expect()));
}
