using System.Collections.Concurrent;
using System.Diagnostics;
using EdgeNode.Chain;
using EdgeNode.Mqtt;
using EdgeNode.Mqtt.Tests.Support;
using EdgeNode.Pipeline.Anchoring;
using EdgeNode.Pipeline.Gateway;
using EdgeNode.Pipeline.Publishing;
using EdgeNode.Proofs;
using EdgeNode.Testing;
using Microsoft.Extensions.Logging.Abstractions;

namespace EdgeNode.Benchmarks.Mqtt;

/// <summary>Simulated devices, each with its own key and log, through Mosquitto and a real gateway to the reference node.</summary>
internal sealed class Fleet(Device gateway, Topics topics) : IReceiver
{
    private const int Devices = 10_000;
    private const int Rounds = 3;

    private readonly ConcurrentQueue<Receipt> receipts = new();

    public IEnumerable<Subscription> Subscriptions => [new(new TopicFilter(topics.Direct(gateway.Address, Topics.Any)), RetainedMessages.Never)];

    public static async Task MeasureAsync(Report report)
    {
        SimulatedDevice[] devices = [.. Enumerable.Range(0, Devices).AsParallel().Select(_ => new SimulatedDevice(KeyPair.Generate()))];
        using Mosquitto broker = await new Mosquitto().StartAsync();
        using Device gateway = await Device.CreateAsync();
        using PrivateNetwork network = await PrivateNetwork.StartAsync("--fund", gateway.Address);
        string list = gateway.Files.Write("devices.txt", string.Join('\n', devices.Select(device => device.Address)));
        gateway.Configure($"[anchor]\nevery = '1h'\n[mqtt]\nbroker = '{broker.Url}'\n[gateway]\nmin_interval = '1s'\ndevices_file = '{list}'\n", network.File);
        await (await gateway.StartNodeAsync()).PrintedAsync("Connected to the MQTT broker");

        var settings = new MqttSettings { Broker = new Uri(broker.Url) };
        var fleet = new Fleet(gateway, settings.Topics);
        BrokerLink link = BrokerLink.Create(settings, new LinkIdentity("fleet", null), TimeProvider.System, NullLogger.Instance);
        link.Add(fleet);
        using var stop = new CancellationTokenSource();
        Task running = link.RunAsync(stop.Token);
        await link.WhenConnectedAsync(stop.Token);

        // A node anchors once soon after its start, whatever its interval, and that would split a round between two transactions.
        await Task.Delay(Anchorer.LatestFirst + TimeSpan.FromSeconds(1));
        List<(int Anchored, double CopySeconds, double AnchorSeconds)> rounds = [];
        for (int round = 0; round < Rounds; round++)
        {
            rounds.Add(await fleet.RoundAsync(link, [.. devices.Select(device => device.Seal().From(round))], NetworkFile.Parse(network.Json)));
        }

        double peak = Resident.PeakMegabytes(gateway.Node!.Id);
        await stop.CancelAsync();
        await running;
        Report.Table(
            $"{Devices} simulated devices, one batch each in a round:",
            ["Round", "Verified receipts of one transaction", "Seconds to check and copy", "Seconds to the last receipt"],
            rounds.Select((round, index) => new object[] { index + 1, round.Anchored, round.CopySeconds, round.AnchorSeconds }));
        report.Figure("devicesPerAnchor", rounds.Min(round => round.Anchored), "10,000");
        report.Figure("gatewayResidentMegabytes", peak, "at most 150");
    }

    public bool Takes(string topic) => true;

    public ValueTask<Task> ReceiveAsync(Message message, CancellationToken cancel)
    {
        Reply.Parse(message.Payload.Span).Receipts.ToList().ForEach(receipts.Enqueue);
        return new(Task.CompletedTask);
    }

    private async Task<(int, double, double)> RoundAsync(BrokerLink link, BatchMessage[] messages, NetworkFile network)
    {
        Task SendAsync(Head head, byte[] payload) =>
            link.PublishAsync(new Message(topics.Batch(head.Log.Device.ToAddress(), gateway.Address), payload) { Acknowledged = true }, default);

        receipts.Clear();
        var watch = Stopwatch.StartNew();
        await Task.WhenAll(messages.Select(message => SendAsync(message.Head, message.ToBytes())));
        await Wait.UntilAsync(async () => (int)(await gateway.RunAsync("status", "--json")).Json["gateway"]!["waiting"]! == Devices);
        double copySeconds = watch.Elapsed.TotalSeconds;

        watch.Restart();
        Head last = messages[^1].Head;
        await SendAsync(last, new Request(last, last.Size - 1, Urgent: true).ToBytes());
        await Wait.UntilAsync(() => receipts.Count >= Devices);
        double anchorSeconds = watch.Elapsed.TotalSeconds;

        var trust = new ValidatorTrust(network);
        HashSet<Head> sent = [.. messages.Select(message => message.Head)];
        List<Receipt> ours = [.. receipts.Where(receipt => sent.Remove(receipt.Head))];
        ours.ForEach(receipt => receipt.Check(trust));
        return (ours.CountBy(receipt => receipt.Anchor.TransactionId).Max(group => group.Value), copySeconds, anchorSeconds);
    }
}
