using System.Text;
using EdgeNode.Chain;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Pipeline.Recording;
using EdgeNode.Storage;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Mqtt.Tests.Payloads;

public sealed class ChannelOriginTests : IReadingSink, IDisposable
{
    private readonly TempFolder folder = new();
    private readonly Store store;
    private readonly List<string> recorded = [];
    private readonly List<Problem> problems = [];

    public ChannelOriginTests() => store = new Store(new RealDisk(folder.Path), KeyPair.Generate().ScriptHash, new StoreOptions());

    [Theory]
    [InlineData("stream={2} channel={3-}", """probes/cellar/temperature {"value":11.5}""", """probes/cellar/humidity {"value":71}""", "cellar: value=11.5|cellar: humidity=71")]
    [InlineData("stream=battery", """bank/voltage {"value":52.1}""", """bank/current {"value":-8.4}""", "battery: value=52.1|battery: bank/current=-8.4")]
    [InlineData("stream={2}", "roof/east/power 310.5", "roof/east/voltage 231.2", "east: value=310.5|east: voltage=231.2")]
    [InlineData("preset=shelly-gen1", """shellies/a/white/0/status {"power":11.5}""", """shellies/a/white/1/status {"power":0}""", "shellies/a: power=11.5W|shellies/a: white/1/status.power=0W")]
    public async Task Two_topics_never_share_a_channel_nor_change_places_after_a_restart(string keys, string first, string second, string expected)
    {
        await RunAsync(Configure(keys), first, second);
        await RunAsync(Configure(keys), second, first);
        Assert.Equal([.. expected.Split('|'), .. expected.Split('|').Reverse()], recorded);
        Assert.All(problems, problem => Assert.StartsWith("Two topics feed the channel", problem.What));
        Assert.Equal(2, problems.Count);
    }

    [Theory]
    [InlineData(true, "east: power=1|east: env.t=2|east: voltage=3")]
    [InlineData(false, "east: value=1|east: t=2|east: value=3")]
    public async Task The_user_can_settle_it(bool topicInChannel, string expected)
    {
        await RunAsync(new Source(("topic", "#"), ("stream", "{2}"), ("topic_in_channel", topicInChannel)), "roof/east/power 1", """roof/east/env {"t":2}""", "roof/east/voltage 3");
        Assert.Equal(expected.Split('|'), recorded);
        Assert.Empty(problems);
    }

    [Fact]
    public async Task Topics_with_their_own_keys_keep_them_and_a_topic_that_is_gone_frees_its_channels()
    {
        await RunAsync(new Source(("topic", "old/+"), ("stream", "s")), """old/a {"t":1}""", """old/b {"w":2}""");
        await RunAsync(new Source(("topic", "new/+"), ("stream", "s")), """new/a {"t":3}""");
        Assert.Equal(["s: t=1", "s: w=2", "s: t=3"], recorded);
        Assert.Empty(problems);
    }

    [Theory]
    [InlineData("""{"DS18B20-1":{"Id":"A1","Temperature":-19.5}}""", """{"DS18B20-1":{"Id":"B2","Temperature":4.1}}""", "DS18B20-1.Id")]
    [InlineData("""{"values":[{"value_type":"P1","value":4}]}""", """{"values":[{"value_type":"humidity","value":52}]}""", "values.0.value_type")]
    [InlineData("""{"sensor_id":"a","value":7}""", """{"sensor_id":"b","value":56}""", "sensor_id")]
    [InlineData("""{"idx":29,"nvalue":7}""", """{"idx":30,"nvalue":56}""", "idx")]
    [InlineData("""{"name":"cpu","tags":{"host":"a"},"fields":{"idle":7}}""", """{"name":"cpu","tags":{"host":"b"},"fields":{"idle":9}}""", "tags.host")]
    public async Task A_change_of_sender_within_a_topic_is_reported(string first, string second, string channel)
    {
        await RunAsync(new Source(), $"t {first}", $"t {second}", $"t {first}");
        Assert.StartsWith($"The sender named in the channel '{channel}' of 't' has changed", Assert.Single(problems).What);
    }

    [Fact]
    public async Task A_count_of_messages_is_no_sender()
    {
        await RunAsync(new Source(), """t {"id":1,"t":4}""", """t {"id":2,"t":4}""", """t {"id":3,"t":4}""");
        Assert.Empty(problems);
    }

    [Fact]
    public async Task Two_sources_of_any_kind_in_one_channel_are_reported()
    {
        Reading From(string type) => new("s", 0, TimeOrigin.SyncedClock, [new Field(new Channel("t"), Value.Number(1))]) { Source = new SourceDescription(Source.Table(("type", type))) };
        await RunAsync(_ => true, [From("exec"), From("mqtt")]);
        Assert.Equal("Two sources feed the channel 't' of 's'.", Assert.Single(problems).What);
    }

    ValueTask IReadingSink.RecordAsync(IReadOnlyList<Reading> readings, Action<string?>? durable, CancellationToken cancel)
    {
        recorded.AddRange(readings.Select(Source.Show));
        return ValueTask.CompletedTask;
    }

    public void Dispose()
    {
        store.Dispose();
        folder.Dispose();
    }

    private static Source Configure(string keys) => new([("topic", "#"), .. keys.Split(' ').Select(pair => (pair.Split('=')[0], (object)pair.Split('=')[1]))]);

    private Task RunAsync(Source source, params string[] messages) => RunAsync(
        source.Settings.Takes, [.. messages.Select(message => message.Split(' ', 2)).SelectMany(parts => source.ReadBytes(parts[0], Encoding.UTF8.GetBytes(parts[1])).Readings)]);

    /// <summary>One run of a node, from its start to its stop.</summary>
    private async Task RunAsync(Func<string, bool> isSubscribed, Reading[] readings)
    {
        using var stop = new CancellationTokenSource();
        var origins = new ChannelOrigins(this, store.State, isSubscribed, TimeProvider.System, new LogLines());
        Task running = origins.RunAsync(stop.Token);
        await origins.RecordAsync(readings, null, stop.Token);
        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => running);
        var status = new Status();
        origins.Report(status);
        problems.AddRange(status.Problems);
    }
}
