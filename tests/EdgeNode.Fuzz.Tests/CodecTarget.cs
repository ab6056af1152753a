using EdgeNode.Codec;
using EdgeNode.Codec.Tests;

namespace EdgeNode.Fuzz.Tests;

/// <summary>Whatever decodes must come back the same through both layouts, and the vector decoder must agree with the scalar one.</summary>
internal static class CodecTarget
{
    public static IEnumerable<byte[]> Seeds() => Enumerable.Range(0, 24).Select(seed => Signals.Generate(seed, 40).Encode((Layout)(seed % 2)));

    public static bool Read(byte[] input)
    {
        ulong[] values = new ulong[input.Length];
        DecodeStatus inBulk = Leb128.ReadMany(input, values, out int count, out int length);
        (DecodeStatus status, int read, int at) = (DecodeStatus.Done, 0, 0);
        while (status == DecodeStatus.Done && at < input.Length
            && (status = Leb128.Read(input.AsSpan(at), out ulong value, out int used)) is DecodeStatus.Done or DecodeStatus.Overlong)
        {
            Assert.True(value == values[read++]);
            at += used;
        }

        Assert.Equal((status, read, at), (inBulk, count, length));

        (List<Row> rows, bool isComplete) = Table.Decode(input);
        var table = new Table(new TelemetryReader(input).Unit, rows);
        table.AssertEncodedIn(table.Encode(Layout.Rows));
        table.AssertEncodedIn(table.Encode(Layout.Packed));
        return isComplete;
    }
}
