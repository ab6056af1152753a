using System.Text;
using EdgeNode.Codec;
using EdgeNode.Formats.Payloads;

namespace EdgeNode.Mqtt.Tests.Payloads;

public sealed class LimitTests
{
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
}
