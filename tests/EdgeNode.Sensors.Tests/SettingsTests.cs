using EdgeNode.Core;

namespace EdgeNode.Sensors.Tests;

public sealed class SettingsTests
{
    public static TheoryData<string, string, object[]> Mistakes => new()
    {
        { "'type' cannot be \"bme28\". Did you mean 'bme280'?", "bme28", [] },
        { "'pin' is required here", "contact", [] },
        { "'address' must be a whole number from 8 to 119", "sht3x", ["address", 0x88] },
        { "'every' must be from 5s to 1d", "scd4x", ["every", "1s"] },
        { "'stream' has a control character", "system", ["stream", "a\nb"] },
        { "'inputs' cannot have \"a4\"", "ads1115", ["inputs", "a4"] },
        { "'full_scale' must be 6.144, ", "ads1115", ["full_scale", 5] },
        { "'shunt_ohms' must be from", "ina219", ["shunt_ohms", 0] },
        { "'id' must be like", "ds18b20", ["id", "28-../../x"] },
        { "'name' or 'label' is required", "hwmon", [] },
        { "'command' must be a program", "exec", [] },
        { "'ignore' names \"humdity\", which this sensor does not give. Did you mean 'humidity'?", "sht4x", ["ignore", "humdity"] },
        { "'ignore' leaves nothing", "bh1750", ["ignore", "illuminance"] },
        { "'channels' gives two channels one name", "sht4x", ["channels", Board.Table("humidity", Board.Table("name", "temperature"))] },
        { "'channels' cannot name \"pulses\"", "pulse", ["pin", 1, "channels", Board.Table("pulses", Board.Table("scale", 2))] },
        { "'scale' cannot be 0", "mcp3008", ["channels", Board.Table("a0", Board.Table("scale", 0))] },
        { "'ofset' is not a known key. Did you mean 'offset'?", "mcp3008", ["channels", Board.Table("a0", Board.Table("ofset", 1))] },
    };

    [Theory]
    [MemberData(nameof(Mistakes), DisableDiscoveryEnumeration = true)]
    public void A_mistake_is_refused_by_its_key(string expected, string type, object[] keys) => Begins(expected, Assert.Throws<FormatException>(() => Board.Source(type, keys)).Message);

    [Fact]
    public void Sensors_share_neither_a_stream_nor_a_chip_and_are_limited_in_number()
    {
        static string Refusal(params IEnumerable<SettingsTable> tables) => Assert.Throws<FormatException>(() => SensorSource.ReadAll([.. tables])).Message;
        Has("for two sensors", Refusal(Board.Table("type", "sht4x"), Board.Table("type", "sht4x", "address", 0x45)));
        Has("a second sensor at I2C bus 1, address 0x44", Refusal(Board.Table("type", "sht4x"), Board.Table("type", "sht3x")));
        Has("the limit of 64 sensors", Refusal(Enumerable.Range(0, 65).Select(n => Board.Table("type", "system", "stream", $"s{n}"))));
    }

    [Fact]
    public void The_manual_has_every_type()
    {
        string manual = File.ReadAllText(Path.Combine(Repository.Root, "docs/sensors.md"));
        Assert.All(SensorType.All, type => Has($"`{type.Name}`", manual));
    }
}
