using System.Diagnostics;
using System.Globalization;
using EdgeNode.Testing;

namespace EdgeNode.Benchmarks.Mqtt;

/// <summary>The same QoS 1 load into the node, which syncs before it acknowledges, and into mosquitto_sub, which throws it away.</summary>
internal sealed class Ingest(int messages) : IDisposable
{
    private const int Publishers = 4;
    private const int BacklogMessages = 200_000;
    private const int LiveMessages = 60_000;
    private const int Rounds = 3;

    /// <summary>mosquitto_sub gets the better of its default and the node's own settings.</summary>
    private static readonly string[][] PeerOptions = [["-i", "default"], ["-i", "tuned", "-V", "5", "-D", "connect", "receive-maximum", "4096"]];

    private readonly TempFolder folder = new();
    private readonly Mosquitto broker = new();

    public static async Task MeasureAsync(Report report)
    {
        (Cost backlog, Cost backlogPeer) = await MedianAsync(BacklogMessages, ingest => ingest.DrainAsync());
        (Cost live, Cost livePeer) = await MedianAsync(LiveMessages, ingest => ingest.FollowAsync());
        static object[] Row(string name, Cost node, Cost peer) => [name, node.PerSecond, peer.PerSecond, node.PerSecond / peer.PerSecond, node.CpuMicros, peer.CpuMicros];
        Report.Table(
            $"Generated JSON messages at QoS 1, the median of {Rounds} rounds:",
            ["Load", "EdgeNode, a second", "mosquitto_sub, a second", "Times as fast", "EdgeNode, CPU µs each", "mosquitto_sub, CPU µs each"],
            [Row($"A backlog of {Report.Format((double)BacklogMessages)}", backlog, backlogPeer), Row($"{Report.Format((double)LiveMessages)} as they are published", live, livePeer)]);
        report.Figure("backlogMessagesPerSecond", backlog.PerSecond);
        report.Figure("backlogIngestVsMosquittoSub", backlog.PerSecond / backlogPeer.PerSecond);
        report.Figure("backlogCpuMicrosPerMessage", backlog.CpuMicros);
        report.Figure("liveCpuMicrosPerMessage", live.CpuMicros);
        report.Figure("durableIngestVsMosquittoSub", live.PerSecond / livePeer.PerSecond, "at least 0.6");
    }

    public void Dispose()
    {
        broker.Dispose();
        folder.Dispose();
    }

    private static async Task<(Cost Node, Cost Peer)> MedianAsync(int messages, Func<Ingest, Task<(Cost, List<Cost>)>> measure)
    {
        List<Cost> nodes = [], peers = [];
        while (nodes.Count < Rounds)
        {
            using var ingest = new Ingest(messages);
            await ingest.PrepareAsync();
            (Cost node, List<Cost> tries) = await measure(ingest);
            nodes.Add(node);
            peers.Add(new Cost(tries.Max(cost => cost.PerSecond), tries.Min(cost => cost.CpuMicros)));
        }

        static Cost Median(List<Cost> costs) => new(costs.Select(cost => cost.PerSecond).Median(), costs.Select(cost => cost.CpuMicros).Median());
        return (Median(nodes), Median(peers));
    }

    /// <summary>The load is queued for all subscribers while they are away. Each then starts, and takes it alone.</summary>
    private async Task<(Cost, List<Cost>)> DrainAsync()
    {
        using Device device = await StartNodeAsync();
        await device.Node!.StopAsync();
        await Task.WhenAll(PeerOptions.Select(options => RunPeerAsync([.. options, "-E"])));
        await PublishAsync();
        List<Cost> peers = [];
        foreach (string[] options in PeerOptions)
        {
            peers.Add(await TimePeerAsync(options, () => Task.CompletedTask));
        }

        return (await TimeNodeAsync(device, device.StartNodeAsync), peers);
    }

    /// <summary>Each subscriber has an empty broker, and shares the machine with the publishers.</summary>
    private async Task<(Cost, List<Cost>)> FollowAsync()
    {
        List<Cost> peers = [];
        foreach (string[] options in PeerOptions)
        {
            await RunPeerAsync([.. options, "-E"]);
            peers.Add(await TimePeerAsync(options, PublishAsync));
            await broker.RestartEmptyAsync();
        }

        using Device device = await StartNodeAsync();
        return (await TimeNodeAsync(device, PublishAsync), peers);
    }

    private async Task<Device> StartNodeAsync()
    {
        Device device = await Device.CreateAsync($"[mqtt]\nbroker = '{broker.Url}'\n[[source]]\ntype = 'mqtt'\ntopic = 'load/+'\n");
        await (await device.StartNodeAsync()).PrintedAsync("Connected to the MQTT broker");
        return device;
    }

    private async Task<Cost> TimeNodeAsync(Device device, Func<Task> begin)
    {
        var watch = Stopwatch.StartNew();
        await begin();

        // The status counts a reading only once it is synced.
        await Wait.UntilAsync(async () => (await device.RunAsync("status", "--json")).Json["streams"]!.AsArray().Sum(stream => (long)stream!["readings"]!) >= messages);
        using var process = Process.GetProcessById(device.Node!.Id);
        return CostOf(watch.Elapsed, process.TotalProcessorTime.TotalSeconds);
    }

    private async Task<Cost> TimePeerAsync(string[] options, Func<Task> begin)
    {
        var watch = Stopwatch.StartNew();
        Task<double> cpuSeconds = RunPeerAsync([.. options, "-C", $"{messages}"]);
        await Task.WhenAll(cpuSeconds, begin());
        return CostOf(watch.Elapsed, await cpuSeconds);
    }

    /// <summary>Returns its seconds on the processor.</summary>
    private async Task<double> RunPeerAsync(string[] options)
    {
        const string Command = "exec /usr/bin/time --format='%U %S' mosquitto_sub \"$@\" >/dev/null";
        Outcome outcome = await Child.RunAsync("sh", ["-c", Command, "sh", .. Mosquitto.Address(broker.Port), "-q", "1", "-c", "-t", "load/+", .. options]);
        return outcome.Expect().Errors.Trim().Split(' ').Sum(text => double.Parse(text, CultureInfo.InvariantCulture));
    }

    private Task PublishAsync() => Task.WhenAll(Enumerable.Range(0, Publishers).Select(async publisher =>
        (await Child.RunAsync("sh", ["-c", "exec mosquitto_pub \"$@\" <\"$0\"", folder["load"], .. Mosquitto.Address(broker.Port), "-q", "1", "-t", $"load/{publisher}", "-l"])).Expect()));

    private Task<Mosquitto> PrepareAsync()
    {
        var random = new Random(1);
        folder.Write("load", string.Concat(Enumerable.Range(0, messages / Publishers).Select(number => string.Create(
            CultureInfo.InvariantCulture, $"{{\"n\":{number},\"temperature\":{4 + random.NextDouble():F2},\"humidity\":{40 + (3 * random.NextDouble()):F1},\"open\":false}}\n"))));
        return broker.StartAsync();
    }

    private Cost CostOf(TimeSpan elapsed, double cpuSeconds) => new(messages / elapsed.TotalSeconds, cpuSeconds * 1e6 / messages);

    private sealed record Cost(double PerSecond, double CpuMicros);
}
