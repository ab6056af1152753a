using System.Text;
using CsCheck;
using EdgeNode.Codec;
using EdgeNode.Sources.Payloads;

namespace EdgeNode.Mqtt.Tests.Payloads;

public sealed class LimitTests
{
    private const string SparkplugTopic = "spBv1.0/g/NBIRTH/n";

    private readonly Source source = new(("topic", "#"));

    [Fact]
    public void Each_limit_is_named_and_what_fits_is_kept()
    {
        string Nested(int depth) => string.Concat(Enumerable.Repeat("{\"a\":", depth)) + "1" + new string('}', depth);
        Assert.EndsWith(".a=1", source.Read(Nested(JsonPayload.MaxDepth)));
        Assert.StartsWith("! the payload is not JSON of at most 16 levels", source.Read(Nested(JsonPayload.MaxDepth + 1)));
        Assert.Equal("t: value=1", source.Read("1".PadRight(PayloadReader.MaxPayloadBytes)));
        Assert.Equal("! the payload is longer than the limit of 262144 bytes", source.Read("1".PadRight(PayloadReader.MaxPayloadBytes + 1)));
        Assert.Equal("t: a=FAILED b=2 ! the text of 'a' is longer than the limit of 512 bytes", source.Read($$"""{"a":"{{new string('x', 513)}}","b":2}"""));
        Assert.Contains("is longer than the limit of 200 bytes; choose another with 'stream'", source.Read("1", new string('é', 101)));
        Assert.Equal("! the payload is not UTF-8 text", source.Read([0xFF, 0x01], "t"));

        PayloadResult wide = source.ReadBytes("t", Encoding.UTF8.GetBytes($"[{string.Join(',', Enumerable.Range(0, Channel.MaxCount + 1))}]"));
        Assert.Equal(Channel.MaxCount, Assert.Single(wide.Readings).Fields.Count);
        Assert.Contains("limit of 1024 channels", wide.Problem);

        PayloadResult many = source.ReadBytes("t", Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat("m a=1\n", Rows.MaxReadingsPerPayload + 1))));
        Assert.Equal(Rows.MaxReadingsPerPayload, many.Readings.Count);
        Assert.Contains("limit of 10000 readings", many.Problem);
    }

    [Fact]
    public void Damaged_payloads_give_only_readings_that_can_be_stored()
    {
        byte[][] seeds =
        [
            """{"id":"\u00e9","at":"2026-03-01T12:00:00.5+01:00","a":{"b":[1.5e3,nan,"x"]},"c":-0.0}"""u8.ToArray(),
            """{"at":9223372036854775807,"id":{"x":[1]},"c":true}"""u8.ToArray(),
            """[{"bn":"d:","bt":1.7e9,"bv":9e18,"bu":"Cel","n":"t","v":4.1,"s":2},{"n":"h","t":-9e9,"vs":"x"}]"""u8.ToArray(),
            "# c\nm\\ x,id=1,b=2 f=1.5,g=\"a\\\"b\",h=3i 1700000000000000000\nn k=t"u8.ToArray(),
            Sparkplug.Payload(1_700_000_000_000, [(1, "x"), (2, 1L), (4, 9L), (9, Sparkplug.Unit("V")), (12, 1.5f)], [(2, 1L), (3, -1L), (13, 1e300)]),
        ];
        Gen<byte> letter = Gen.OneOf(Gen.Byte, Gen.Char["\"\\{}[],:=. -+e09\n"].Select(sign => (byte)sign));
        Gen.Select(Gen.Int[0, seeds.Length - 1], Gen.Select(Gen.Int[0, 999], letter).Array[0, 4], Gen.Int[0, 400]).Sample(
            (seed, changes, keep) =>
            {
                byte[] payload = seeds[seed][..Math.Min(keep, seeds[seed].Length)];
                foreach ((int at, byte value) in changes.Where(_ => payload.Length > 0))
                {
                    payload[at % payload.Length] = value;
                }

                var reader = new Source(("id_field", "id"), ("time_field", "at"), ("time_zone", "Europe/Berlin"), ("precision", Source.Table(("c", 0L))));
                PayloadResult result = reader.ReadBytes(seed == seeds.Length - 1 ? SparkplugTopic : "t", payload);
                return result.Problem?.Any(char.IsControl) != true && result.Readings.All(reading => Names.Problem(reading.Stream) is null
                    && reading.Fields.All(field => field.Channel.IsValid)
                    && reading.Fields.DistinctBy(field => field.Channel.Name).Count() == reading.Fields.Count);
            },
            iter: 30_000,
            threads: 1);
    }
}
