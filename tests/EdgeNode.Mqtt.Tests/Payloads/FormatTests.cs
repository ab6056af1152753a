namespace EdgeNode.Mqtt.Tests.Payloads;

public sealed class FormatTests
{
    [Theory]
    [InlineData("23.7225", "t: value=23.7225")]
    [InlineData(" -0.10\r\n", "t: value=-0.10")]
    [InlineData("\uFEFF1.5e3\0", "t: value=1500")]
    [InlineData("0.1000000000000000055511151231257827", "t: value=0.1000000000000000055511151231257827")]
    [InlineData("True", "t: value=true")]
    [InlineData("door open", "t: value='door open'")]
    [InlineData("\"21.5\"", "t: value=21.5")]
    [InlineData("nan", "t: value=FAILED")]
    [InlineData("None", "t: value=FAILED")]
    [InlineData("", "")]
    public void A_bare_value_is_one_reading(string payload, string expected) => Assert.Equal(expected, new Source().Read(payload));

    [Theory]
    [InlineData("""{"a":{"b":1.10,"c":[2,{"d":false}]},"e":null,"f":"007"}""", "t: a.b=1.10 a.c.0=2 a.c.1.d=false f='007'")]
    [InlineData("""[{"a":1},{"a":2}]""", "t: a=1 | t: a=2")]
    [InlineData("[1,2.5]", "t: 0=1 1=2.5")]
    [InlineData("""{"t":nan,"h":-inf,"note":"a \" nan","p":1,}""", "t: t=FAILED h=FAILED note='a \" nan' p=1")]
    [InlineData("""{"big":18446744073709551616,"huge":1e99999}""", "t: big=18446744073709551616 huge='1e99999'")]
    [InlineData("{}", "")]
    [InlineData("""{"a":1,"a":2}""", "t: a=1 ! the channel 'a' is given twice")]
    [InlineData("""{"a\u001b[0m":1,"b":2}""", "t: b=2 ! the channel name 'a?[0m' has a control character")]
    [InlineData("""{"a":"\ud800"}""", "! a text in the JSON has half of a surrogate pair")]
    [InlineData("""{"a":""", "! the payload is not JSON of at most 16 levels (line 1, byte 6)")]
    public void Json_is_flattened_with_its_digits_kept(string payload, string expected) => Assert.Equal(expected, new Source().Read(payload));

    [Theory]
    [InlineData(
        """[{"bn":"dev:","bt":1.7e9,"bu":"Cel","n":"t","v":4.10},{"n":"h","u":"%RH","v":61},{"n":"t","t":60.5,"v":4.2},{"n":"door","t":60.5,"vb":true}]""",
        "t @2023-11-14T22:13:20Z Sender: dev:t=4.10°C dev:h=61% | t @2023-11-14T22:14:20.500Z Sender: dev:t=4.2°C dev:door=true")]
    [InlineData("""[{"n":"a","t":-5,"v":1},{"n":"a","v":2}]""", "t @2026-10-25T01:30:00Z SyncedClock: a=1 | t: a=2")]
    [InlineData("""[{"n":"a","bv":0.1,"v":0.20,"bs":10,"s":5},{"n":"b","vs":"x"}]""", "t: a=0.30 a.sum=15 b='x'")]
    [InlineData("""[{"n":"a","v":1},{"n":"b","t":"soon","v":2}]""", "t: a=1 ! the SenML field 't' must be a number")]
    [InlineData("""[{"n":"a","v":1,"scale_":2}]""", "! the SenML has a field ending in '_', which must be understood and is not")]
    public void SenML_base_fields_carry_forward(string payload, string expected) => Assert.Equal(expected, new Source().Read(payload));

    [Theory]
    [InlineData("air,room=lab t=21.50,n=-3i,big=18446744073709551615u,ok=T 1700000000123456789",
        "t @2023-11-14T22:13:20.123456789Z Sender: air.lab.t=21.50 air.lab.n=-3 air.lab.big=18446744073709551615 air.lab.ok=true")]
    [InlineData("# note\nmy\\ air,z=1,a=x\\,y say\\==\"a \\\"b\\\", c\nd\"", "t: my air.x,y.1.say=='a \"b\", c\nd'")]
    [InlineData("m a=1\r\nn a=2\r\nm a=3", "t: m.a=1 n.a=2 | t: m.a=3")]
    [InlineData("m a=1 1700000000", "t @2023-11-14T22:13:20Z Sender: m.a=1")]
    [InlineData("m a=1\nm b=2,c=oops\nm d=4", "t: m.a=1 m.d=4 ! point 2 of the line protocol has no readable value for the field 'c'")]
    [InlineData("m a=1 noon", "! point 1 of the line protocol has 'noon' where its time belongs")]
    public void Line_protocol_keeps_series_apart(string payload, string expected) => Assert.Equal(expected, new Source().Read(payload));

    [Fact]
    public void An_identity_field_extends_the_stream_in_every_format()
    {
        var source = new Source(("id_field", new object[] { "dev.id", "host", "bn" }));
        Assert.Equal("t/7: x=1", source.Read("""{"dev":{"id":7},"x":1}"""));
        Assert.Equal("t/a: cpu.x=1 | t/b: cpu.x=2", source.Read("cpu,host=a x=1\ncpu,host=b x=2"));
        Assert.Equal("t/urn:dev:1: x=1", source.Read("""[{"bn":"urn:dev:1:","n":"x","v":1}]"""));
    }

    [Theory]
    [InlineData("\"2026-03-01T12:00:00.123456789+01:00\"", null, "t @2026-03-01T11:00:00.123456789Z Sender: x=1")]
    [InlineData("\"2026-03-01 12:00:00\"", null, "t @2026-03-01T12:00:00Z SenderZoneAssumed: x=1")]
    [InlineData("\"2026-03-01 12:00:00\"", "-05:30", "t @2026-03-01T17:30:00Z Sender: x=1")]
    [InlineData("\"2026-10-25T02:30:00\"", "Europe/Berlin", "t @2026-10-25T01:30:00Z Sender: x=1")]
    [InlineData("\"2026-10-25T01:59:00\"", "Europe/Berlin", "t @2026-10-24T23:59:00Z Sender: x=1")]
    [InlineData("1700000000.25", null, "t @2023-11-14T22:13:20.250Z Sender: x=1")]
    [InlineData("1700000000250", null, "t @2023-11-14T22:13:20.250Z Sender: x=1")]
    [InlineData("\"1700000000250001\"", null, "t @2023-11-14T22:13:20.250001Z Sender: x=1")]
    [InlineData("\"1970-01-01T00:00:09Z\"", null, "t: at='1970-01-01T00:00:09Z' x=1")]
    [InlineData("\"20260301120000\"", null, "t @2026-03-01T12:00:00Z SenderZoneAssumed: x=1")]
    [InlineData("\"noon\"", null, "t: at='noon' x=1 ! 'at' is not a time, so the arrival time was recorded")]
    public void A_time_field_gives_the_time_and_its_origin(string time, string? zone, string expected)
    {
        var source = new Source([("time_field", "at"), .. zone is null ? [] : new (string, object)[] { ("time_zone", zone) }]);
        Assert.Equal(expected, source.Read($$"""{"at":{{time}},"x":1}"""));
    }

    [Fact]
    public void Options_choose_a_path_names_units_and_precision()
    {
        var source = new Source(
            ("topic", "site/#"), ("stream", "{2}-{3-}"), ("path", "data.0"), ("ignore", "raw"),
            ("units", Source.Table(("t", "K"))), ("precision", Source.Table(("in.t", 1L), ("*", 3L))));
        Assert.Equal("a-b/c: in.t=293.2K p=0.123", source.Read("""{"data":[{"in":{"t":293.15,"raw":{"x":1}},"p":0.12345}]}""", "site/a/b/c"));
        Assert.Equal("! the message has no 'data.0'", source.Read("""{"data":[]}""", "site/a"));
        Assert.Equal("t: t=4", new Source(("path", "a.t")).Read("""{"a":{"t":4,"u":5}}"""));
    }

    [Fact]
    public void Bare_values_from_many_topics_stay_apart_in_one_stream() =>
        Assert.Equal("house: rooms/hall=19", new Source(("topic", "rooms/+"), ("stream", "house")).Read("19", "rooms/hall"));

    [Fact]
    public void A_fixed_format_turns_recognition_off()
    {
        Assert.Equal("t: value='error code=5'", new Source(("format", "value")).Read("error code=5"));
        Assert.Equal("t: n='a' v=1", new Source(("format", "json")).Read("""[{"n":"a","v":1}]"""));
    }
}
