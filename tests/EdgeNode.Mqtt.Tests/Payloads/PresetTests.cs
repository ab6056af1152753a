namespace EdgeNode.Mqtt.Tests.Payloads;

public sealed class PresetTests
{
    [Theory]
    [InlineData("zigbee2mqtt", "zigbee2mqtt/cellar/fridge", """{"temperature":4.25,"battery":null,"state":"ON","color":{"x":0.31},"update":{"state":"idle"}}""",
        "zigbee2mqtt/cellar/fridge: temperature=4.25°C state=true color.x=0.31")]
    [InlineData("zigbee2mqtt", "zigbee2mqtt/plug", """{"power":12,"last_seen":"2026-10-25T03:00:00+02:00"}""", "zigbee2mqtt/plug @2026-10-25T01:00:00Z Sender: power=12W")]
    [InlineData("tasmota", "tele/pump/SENSOR", """{"Time":"2026-10-25T09:00:00","DS18B20":{"Id":"0316A2794E10","Temperature":70.3},"X":{"Id":"0000051E3000"},"TempUnit":"F"}""",
        "tele/pump/SENSOR: DS18B20.Id='0316A2794E10' DS18B20.Temperature=70.3°F X.Id='0000051E3000'")]
    [InlineData("tasmota", "tele/pump/SENSOR", """{"Time":"1970-01-01T00:00:12+00:00","ENERGY":{"Total":3.185}}""", "tele/pump/SENSOR: ENERGY.Total=3.185kWh")]
    [InlineData("shelly-gen1", "shellies/plug-s-7A/relay/0/power", "41.20", "shellies/plug-s-7A: relay/0/power=41.20W")]
    [InlineData("shelly-gen1", "shellies/plug-s-7A/relay/0", "off", "shellies/plug-s-7A: relay/0=false")]
    [InlineData("shelly", "plus1pm/events/rpc", """{"src":"plus1pm","method":"NotifyStatus","params":{"ts":1700000000.37,"switch:0":{"id":0,"apower":8.9}}}""",
        "plus1pm/events/rpc @2023-11-14T22:13:20.370Z Sender: switch:0.apower=8.9W")]
    [InlineData("shelly", "plus1pm/events/rpc", """{"method":"NotifyEvent","params":{"ts":1700000000.37,"events":[{"event":"btn_down"}]}}""", "")]
    [InlineData("esphome", "shed/sensor/outside/state", "nan", "shed: outside=FAILED")]
    [InlineData("esphome", "shed/binary_sensor/door/state", "ON", "shed: door=true")]
    [InlineData("rtl_433", "rtl_433/pi/events", """{"time":"2026-10-25 03:30:04","model":"Nexus-TH","id":83,"channel":2,"temperature_C":-1.500,"mic":"CRC"}""",
        "rtl_433/pi/events/Nexus-TH/83/2: temperature_C=-1.500°C")]
    [InlineData("ttn", "v3/farm@ttn/devices/well/up", """{"received_at":"2026-10-25T01:30:04.123456789Z","uplink_message":{"f_cnt":9,"decoded_payload":{"level":1.82}}}""",
        "v3/farm@ttn/devices/well/up @2026-10-25T01:30:04.123456789Z Sender: level=1.82")]
    [InlineData("openmqttgateway", "home/OMG/BTtoMQTT/A4C138000001", """{"id":"A4:C1:38:00:00:01","tempc":"21.30","hum":48}""",
        "home/OMG/BTtoMQTT/A4C138000001: tempc=21.30°C hum=48%")]
    public void A_known_sender_needs_only_its_preset(string preset, string topic, string payload, string expected) =>
        Assert.Equal(expected, new Source(("preset", preset)).Read(payload, topic));

    [Theory]
    [InlineData("zigbee2mqtt", "zigbee2mqtt/bridge/devices")]
    [InlineData("zigbee2mqtt", "zigbee2mqtt/lamp/set")]
    [InlineData("zigbee2mqtt", "zigbee2mqtt/lamp/set/state")]
    [InlineData("zigbee2mqtt", "zigbee2mqtt/lamp/get")]
    [InlineData("zigbee2mqtt", "zigbee2mqtt/lamp/availability")]
    [InlineData("tasmota", "tele/pump/LWT")]
    [InlineData("shelly-gen1", "shellies/plug/relay/0/command")]
    [InlineData("esphome", "shed/debug")]
    [InlineData("ttn", "v3/farm@ttn/devices/well/join")]
    [InlineData("openmqttgateway", "home/OMG/LWT")]
    public void A_preset_passes_over_topics_without_readings(string preset, string topic) => Assert.False(Source.Configure(("preset", preset), ("topic", "#")).Takes(topic));

    [Fact]
    public void Zigbee2MQTT_is_known_by_its_topic()
    {
        Assert.False(Source.Configure(("topic", "zigbee2mqtt/#")).Takes("zigbee2mqtt/bridge/state"));
        Assert.True(Source.Configure(("topic", "zigbee2mqtt/#"), ("preset", "none")).Takes("zigbee2mqtt/bridge/state"));
    }

    [Fact]
    public void A_senders_local_time_counts_once_its_zone_is_given() => Assert.Equal(
        "tele/a/SENSOR @2026-07-01T10:00:00Z Sender: A0=5",
        new Source(("preset", "tasmota"), ("time_zone", "Europe/Berlin")).Read("""{"Time":"2026-07-01T12:00:00","A0":5}""", "tele/a/SENSOR"));
}
