using EdgeNode.Codec;
using EdgeNode.Formats.Payloads;
using EdgeNode.Mqtt.Tests.Support;
using EdgeNode.Proofs;

namespace EdgeNode.Fuzz.Tests;

/// <summary>A sensor's message. Reading it never throws, and gives only readings that can be stored.</summary>
internal static class PayloadTarget
{
    private static readonly PayloadSettings Settings = new()
    {
        Identity = ["id"],
        TimeField = "at",
        TimeIsOptional = true,
        Zone = TimeZoneInfo.FindSystemTimeZoneById("Europe/Berlin"),
        Precision = new Dictionary<string, int> { ["c"] = 0 },
    };

    public static IEnumerable<byte[]> Seeds() =>
    [
        """{"id":"\u00e9","at":"2026-03-01T12:00:00.5+01:00","a":{"b":[1.5e3,nan,"x"]},"c":-0.0}"""u8.ToArray(),
        """{"at":9223372036854775807,"id":{"x":[1]},"c":true}"""u8.ToArray(),
        """[{"bn":"d:","bt":1.7e9,"bv":9e18,"bu":"Cel","n":"t","v":4.1,"s":2},{"n":"h","t":-9e9,"vs":"x"}]"""u8.ToArray(),
        "# c\nm\\ x,id=1,b=2 f=1.5,g=\"a\\\"b\",h=3i 1700000000000000000\nn k=t"u8.ToArray(),
        "23.7225"u8.ToArray(),
        Sparkplug.Payload(1_700_000_000_000, [(1, "x"), (2, 1L), (4, 9L), (9, Sparkplug.Unit("V")), (12, 1.5f)], [(2, 1L), (3, -1L), (13, 1e300)]),
    ];

    public static bool Read(byte[] input)
    {
        var reader = new PayloadReader(Settings);
        bool isWhole = false;
        foreach (string topic in (string[])["t", "spBv1.0/g/NBIRTH/n", "spBv1.0/g/NDATA/n"])
        {
            PayloadResult result = reader.Read(topic, input, 1_800_000_000 * UnixNanos.PerSecond, TimeOrigin.SyncedClock);
            Assert.False(result.Problem?.Any(char.IsControl) ?? false);
            Assert.All(result.Readings, reading =>
            {
                Assert.Null(StreamName.Problem(reading.Stream));
                Assert.True(reading.Fields.All(field => field.Channel.IsValid));
                Assert.Distinct(reading.Fields.Select(field => field.Channel.Name));
            });
            isWhole |= result.Problem is null;
        }

        return isWhole;
    }
}
