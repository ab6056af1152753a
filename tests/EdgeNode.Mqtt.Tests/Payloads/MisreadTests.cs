using static EdgeNode.Mqtt.Tests.Support.Sparkplug;

namespace EdgeNode.Mqtt.Tests.Payloads;

/// <summary>Messages that look ordinary and would be recorded as something that they are not.</summary>
public sealed class MisreadTests
{
    private const string NodeData = "spBv1.0/plant/NDATA/line";

    [Theory]
    [InlineData("tasmota", "tele/a/SENSOR", """{"AM2301":{"Temperature":null},"TempUnit":"C"}""", "tele/a/SENSOR: AM2301.Temperature=FAILED°C")]
    [InlineData("tasmota", "tele/a/SENSOR", """{"ENERGY":{"Power":[12.5,300.1],"Current":[0.05]}}""", "tele/a/SENSOR: ENERGY.Power.0=12.5W ENERGY.Power.1=300.1W ENERGY.Current.0=0.05A")]
    [InlineData("shelly", "em/events/rpc", """{"params":{"em:0":{"id":0,"a_act_power":16.2,"a_voltage":237.9}}}""", "em/events/rpc: em:0.a_act_power=16.2W em:0.a_voltage=237.9V")]
    [InlineData("shelly", "s/events/rpc", """{"params":{"temperature:100":{"tC":null}}}""", "s/events/rpc: temperature:100.tC=FAILED°C")]
    [InlineData("shelly-gen1", "shellies/s1/ext_temperature/0", "999", "shellies/s1: ext_temperature/0=FAILED")]
    [InlineData("shelly-gen1", "shellies/s1/relay/0/power", "999", "shellies/s1: relay/0/power=999W")]
    [InlineData("zigbee2mqtt", "zigbee2mqtt/a", """{"temperature":-327.68}""", "zigbee2mqtt/a: temperature=FAILED°C")]
    [InlineData("esphome", "n/sensor/t/state", "unknown", "n: t=FAILED")]
    [InlineData("esphome", "home/cellar/sensor/temperature/state", "11.5", "home/cellar: temperature=11.5")]
    [InlineData("rtl_433", "rtl_433/Demo-TH/5", """{"model":"Demo-TH","id":5,"temperature_C":16.2}""", "rtl_433/Demo-TH/5/Demo-TH/5: temperature_C=16.2°C")]
    [InlineData("none", "fan", """{"co2":"nan"}""", "fan: co2=FAILED")]
    [InlineData("none", "s", """[{"n":"cellar","v":3.31,"temp":4.5}]""", "s: n='cellar' v=3.31 temp=4.5")]
    [InlineData("none", "s", """[{"n":"a","v":1,"bt":315964800}]""", "s: a=1")]
    [InlineData("none", "s", """[{"bver":26,"n":"a","v":1}]""", "! the SenML has version 26, and only those up to 10 are understood")]
    public void A_senders_habits_are_known(string preset, string topic, string payload, string expected) =>
        Assert.Equal(expected, new Source(("preset", preset), ("topic", "#")).Read(payload, topic));

    [Fact]
    public void A_failed_probes_mark_is_reported_until_the_user_names_it()
    {
        Assert.StartsWith("t: temp=-127.00 rssi=-127 ! 'temp' is -127.00, which many senders", new Source().Read("""{"temp":-127.00,"rssi":-127}"""));
        Assert.Equal("t: temp=FAILED h=FAILED", new Source(("failed", new object[] { "-127", "ERR" })).Read("""{"temp":-127.00,"h":"ERR"}"""));
    }

    [Fact]
    public void A_signal_strength_alone_begins_no_stream()
    {
        const string Topic = "home/gw/BTtoMQTT/AA", Signal = """{"id":"AA","rssi":-90,"distance":7.1}""";
        var source = new Source(("preset", "openmqttgateway"));
        Assert.Equal("", source.Read(Signal, Topic));
        source.Read("""{"id":"AA","rssi":-90,"tempc":4}""", Topic);
        Assert.Equal($"{Topic}: rssi=-90dBm distance=7.1", source.Read(Signal, Topic));
    }

    [Fact]
    public void The_items_of_a_list_follow_their_identity_and_time()
    {
        var source = new Source(("path", "points"), ("id_field", "tag"));
        Assert.Equal("t/oven: v=180.5 | t/chiller: v=4.2", source.Read("""{"points":[{"tag":"oven","v":180.5},{"tag":"chiller","v":4.2}]}"""));
        Assert.Equal("t: 0.v=4.3 ! it has no 'tag', which 'id_field' names, so it was recorded in 't'", source.Read("""{"points":[{"v":4.3}]}"""));
        Assert.Equal(
            "t/Line.Oven @2023-11-14T22:13:20.250Z Sender: v=180 q=true",
            new Source(("path", "values"), ("id_field", "id"), ("time_field", "t")).Read("""{"timestamp":1,"values":[{"id":"Line.Oven","v":180,"q":true,"t":1700000000250}]}"""));
    }

    [Theory]
    [InlineData("2000-01-01T00:00:00Z")]
    [InlineData("2016-01-01T00:07:00Z")]
    [InlineData("2026-10-27T00:00:00Z")]
    [InlineData("2070-01-01T00:00:00Z")]
    public void A_factory_date_or_one_far_ahead_is_kept_and_not_believed(string time) => Assert.Equal(
        $"t: ts='{time}' x=1 ! its time, {time}, is from a clock that is not set or far ahead, so the arrival time was recorded",
        new Source(("time_field", "ts")).Read($$"""{"ts":"{{time}}","x":1}"""));

    [Theory]
    [InlineData(0xFFFF_FFECL, "t=FAILED ! no birth has given the type of 't', so 4294967276 may stand for a negative number, and a failed read was recorded")]
    [InlineData(0xFFECL, "t=65516 ! no birth has given the type of 't', so 65516 may stand for a negative number")]
    [InlineData(20L, "t=20")]
    public void A_Sparkplug_integer_without_a_type_is_in_doubt_and_asks_for_a_birth(long bits, string expected)
    {
        var source = new Source(("topic", "spBv1.0/#"));
        byte[] data = Payload(0, [(Name, "t"), (Int, bits)]);
        Assert.Equal($"plant/line: {expected}", source.Read(data, NodeData));
        Assert.Equal("spBv1.0/plant/NCMD/line", source.ReadBytes(NodeData, data).RebirthTopic);
    }

    [Theory]
    [InlineData("12130a09616c676f726974686d200c7a04475a4950221253504256312e305f434f4d505245535345442a281f8b0800000000000003e368b8f06adb7663213e2ec61205ae4c06301072000030312e0c17000000")]
    [InlineData("221253504256312e305f434f4d505245535345442a1c789ce368b8f06adb7663213e2ec61205ae4c0630107200005abe0567")]
    public void Compressed_Sparkplug_is_unpacked(string hex) => Assert.EndsWith("Sender: t=4.5", new Source(("topic", "spBv1.0/#")).Read(Convert.FromHexString(hex), NodeData));

    [Fact]
    public void What_Sparkplug_unpacks_to_is_bounded()
    {
        var packed = new MemoryStream();
        using (var packer = new System.IO.Compression.GZipStream(packed, System.IO.Compression.CompressionLevel.Fastest))
        {
            packer.Write(new byte[2 << 20]);
        }

        Assert.Contains("more than the limit of 1048576", new Source(("topic", "spBv1.0/#")).Read(Encode((4, "SPBV1.0_COMPRESSED"), (5, packed.ToArray())), NodeData));
    }
}
