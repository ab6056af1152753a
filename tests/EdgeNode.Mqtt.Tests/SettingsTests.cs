using EdgeNode.Core;
using EdgeNode.Mqtt.Ingest;

namespace EdgeNode.Mqtt.Tests;

public sealed class SettingsTests
{
    [Theory]
    [InlineData("listen=0.0.0.0:1883", "'listen' reaches beyond this machine")]
    [InlineData("listen=1883", "'listen' must be an IP address and a port")]
    [InlineData("broker=127.0.0.1:1883", "'broker' must be an address such as")]
    [InlineData("broker=mqtt://me:secret@127.0.0.1", "'broker' must not hold a login")]
    [InlineData("broker=mqtt://127.0.0.1 ca_file=ca.pem", "'broker' must begin with mqtts://")]
    [InlineData("broker=mqtt://127.0.0.1 listen=127.0.0.1:1", "'listen' is for the embedded broker")]
    [InlineData("username=me password=secret", "'password' does not belong in this file")]
    [InlineData("password_env=X", "'username' is required")]
    [InlineData("prefix=a/#", "'prefix' must be a topic without")]
    public void A_wrong_connection_key_is_named(string keys, string expected) =>
        Assert.StartsWith(expected, Assert.Throws<FormatException>(() => MqttSettings.Read(Source.Table(Parse(keys)))).Message);

    [Theory]
    [InlineData("topic=a/#/b", "'topic' cannot be \"a/#/b\"")]
    [InlineData("exclude=a+", "'exclude' cannot be \"a+\"")]
    [InlineData("preset=tasmoda", "'preset' cannot be \"tasmoda\". Did you mean 'tasmota'?")]
    [InlineData("preset=none", "'topic' is required")]
    [InlineData("stream={device}", "'stream' may hold only {topic}")]
    [InlineData("time_zone=Mars/Olympus", "'time_zone' is not a zone")]
    [InlineData("time_zone=CET", "'time_zone' is ambiguous")]
    public void A_wrong_source_key_is_named(string keys, string expected) => Assert.StartsWith(expected, Assert.Throws<FormatException>(() => Source.Configure(Parse(keys))).Message);

    [Theory]
    [InlineData("a/+", "a/b", true)]
    [InlineData("a/+", "a/", true)]
    [InlineData("a/+", "a", false)]
    [InlineData("a/+", "a/b/c", false)]
    [InlineData("a/#", "a", true)]
    [InlineData("a/#", "ab", false)]
    [InlineData("#", "$SYS/load", false)]
    [InlineData("$SYS/#", "$SYS/load", true)]
    [InlineData("$share/loggers/a/+", "a/b", true)]
    public void Filters_match_as_the_standard_says(string filter, string topic, bool matches) => Assert.Equal(matches, new TopicFilter(filter).Matches(topic));

    [Fact]
    public void A_filter_that_another_covers_is_not_subscribed()
    {
        var settings = new MqttSettings();
        var link = BrokerLink.Create(settings, new LinkIdentity("me", null), TimeProvider.System, new LogLines());
        MqttSourceSettings[] sources = [Source.Configure(("topic", "a/b"), ("retained", true)), Source.Configure(("topic", new object[] { "a/+", "b/+", "b/#", "b/c" }))];
        link.Add(new MqttSources(sources, settings, link, null!, DeviceClock.System, new LogLines()));
        Assert.Equal(["a/+ FirstTime", "b/# Never"], link.Subscriptions.Select(each => $"{each.Filter.Text} {each.Retained}"));
    }

    [Fact]
    public void A_stream_name_becomes_one_level() => Assert.Equal("a%2Fb %2B%23%25é%EF%BF%BF", Topics.Escape("a/b +#%é\uFFFF"));

    private static (string, object)[] Parse(string keys) => [.. keys.Split(' ').Select(key => key.Split('=')).Select(key => (key[0], (object)key[1]))];
}
