using System.Globalization;

namespace EdgeNode.Mqtt.Tests.EndToEnd;

public sealed class CrashTests
{
    private const int Messages = 100_000;
    private const int Rounds = 10;

    [Fact]
    public async Task Nothing_that_the_broker_accepted_is_lost_to_kills_and_restarts()
    {
        using var broker = new Mosquitto();
        using Device device = await Device.CreateAsync($"[mqtt]\nbroker = '{(await broker.StartAsync()).Url}'\n[[source]]\ntype = 'mqtt'\ntopic = 'count'\n");
        await (await device.StartNodeAsync()).PrintedAsync("Connected to the MQTT broker");

        foreach ((int round, int[] numbers) in Enumerable.Range(0, Messages).Chunk(Messages / Rounds).Index())
        {
            // Each round's first half is accepted, and its second is on its way, when the node is killed.
            using Peer publisher = await Peer.ConnectAsync(broker.Port);
            Task PublishAsync(IEnumerable<int> some) => Parallel.ForEachAsync(
                some, new ParallelOptions { MaxDegreeOfParallelism = 16 }, async (number, _) => await publisher.PublishAsync("count", $"{number}"));
            await PublishAsync(numbers[..(numbers.Length / 2)]);
            await Task.WhenAll(PublishAsync(numbers[(numbers.Length / 2)..]), round % 2 == 0 ? device.StartNodeAsync() : Task.CompletedTask);
            if (round % 3 == 1)
            {
                await broker.StopAsync();
                await broker.StartAsync();
            }
        }

        await broker.PublishAsync("count", "-1");
        int[] recorded = [];
        await Wait.UntilAsync(async () =>
        {
            string csv = (await device.RunAsync("export", "--stream", "count")).Output;
            recorded = [.. csv.Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1).Select(line => int.Parse(line.Split(',')[1], CultureInfo.InvariantCulture))];
            return recorded.Contains(-1);
        });
        Assert.Empty(Enumerable.Range(0, Messages).Except(recorded));
        TestContext.Current.SendDiagnosticMessage($"{recorded.Length - Messages - 1} duplicates");
    }
}
