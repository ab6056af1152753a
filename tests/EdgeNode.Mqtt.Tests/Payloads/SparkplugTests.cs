using EdgeNode.Formats.Payloads;
using static EdgeNode.Mqtt.Tests.Support.Sparkplug;

namespace EdgeNode.Mqtt.Tests.Payloads;

public sealed class SparkplugTests
{
    private const long Sent = 1_700_000_000_000;
    private const string Stream = "plant/line/oven @2023-11-14T22:13:20Z Sender:";

    private readonly Source source = new(("topic", "spBv1.0/#"));

    [Fact]
    public void Data_takes_names_types_and_units_from_the_birth()
    {
        byte[] birth = Payload(
            Sent,
            [(Name, "heat"), (Alias, 1L), (DataType, 9L), (Properties, Unit("°C")), (Float, 180.1f)],
            [(Name, "trim"), (Alias, 2L), (DataType, 2L), (Int, 0xFFFF_FFFEL)],
            [(Name, "on"), (DataType, 11L), (Flag, 1L)],
            [(Name, "Device Control/Reboot"), (DataType, 11L), (Flag, 0L)]);
        Assert.Equal($"{Stream} heat=180.1°C trim=-2 on=true", source.Read(birth, "spBv1.0/plant/DBIRTH/line/oven"));

        byte[] data = Payload(Sent, [(Alias, 2L), (Int, 0xFFFDL)], [(Alias, 1L), (Time, Sent + 250), (Float, 181.25f)]);
        Assert.Equal($"{Stream} trim=-3 | plant/line/oven @2023-11-14T22:13:20.250Z Sender: heat=181.25°C", source.Read(data, "spBv1.0/plant/DDATA/line/oven"));

        source.Read(Payload(Sent, [(Name, "fan"), (Alias, 1L), (DataType, 3L), (IsNull, 1L)]), "spBv1.0/plant/DBIRTH/line/oven");
        Assert.Equal($"{Stream} fan=7", source.Read(Payload(Sent, [(Alias, 1L), (Int, 7L)]), "spBv1.0/plant/DDATA/line/oven"));
    }

    [Fact]
    public void Each_type_of_value_is_exact() => Assert.Equal(
        $"{Stream} d=0.30000000000000004 i=-9 u=18446744073709551615 s='idle' n=FAILED q=FAILED",
        source.Read(
            Payload(
                Sent,
                [(Name, "d"), (DataType, 10L), (Float64, 0.1 + 0.2)],
                [(Name, "i"), (DataType, 4L), (Long, -9L)],
                [(Name, "u"), (DataType, 8L), (Long, -1L)],
                [(Name, "s"), (DataType, 12L), (Text, "idle")],
                [(Name, "n"), (DataType, 9L), (Float, float.NaN)],
                [(Name, "q"), (DataType, 3L), (Properties, Encode((1, "Quality"), (2, Encode((1, 3L), (3, 500L))))), (Int, 4L)]),
            "spBv1.0/plant/DDATA/line/oven"));

    [Fact]
    public void An_alias_without_a_birth_is_kept_and_asks_for_one()
    {
        PayloadResult result = source.ReadBytes("spBv1.0/plant/DDATA/line/oven", Payload(Sent, [(Alias, 9L), (Float, 1.5f)]));
        Assert.Equal($"{Stream} alias.9=1.5", Source.Show(Assert.Single(result.Readings)));
        Assert.Equal("spBv1.0/plant/NCMD/line", result.RebirthTopic);
        Assert.Equal(Encode((1, Sent), (2, Encode((Name, "Node Control/Rebirth"), (DataType, 11L), (Flag, 1L)))), SparkplugPayload.RebirthCommand(Sent * 1_000_000));
    }

    [Theory]
    [InlineData("spBv1.0/plant/NCMD/line")]
    [InlineData("spBv1.0/plant/NDEATH/line")]
    [InlineData("spBv1.0/STATE/scada")]
    public void Commands_and_states_are_no_readings(string topic) => Assert.Equal("", source.Read(Payload(Sent, [(Name, "x"), (Int, 1L)]), topic));

    [Fact]
    public void A_cut_payload_is_refused_whole() => Assert.Equal(
        "! the payload is not Protocol Buffers: it ends within a field",
        source.Read(Payload(Sent, [(Name, "x"), (Int, 1L)], [(Name, "y"), (Int, 2L)])[..^4], "spBv1.0/plant/NDATA/line"));
}
