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
        Leb128.ReadMany(input, values, out int count, out int length);
        int at = 0;
        for (int i = 0; i < count; i++)
        {
            Assert.Equal((DecodeStatus.Done, values[i]), (Leb128.Read(input.AsSpan(at), out ulong value, out int used), value));
            at += used;
        }

        Assert.Equal(at, length);
        Assert.NotEqual(DecodeStatus.Done, Leb128.Read(input.AsSpan(at), out _, out _));

        (List<Row> rows, bool isComplete) = Table.Decode(input);
        var table = new Table(new TelemetryReader(input).Unit, rows);
        table.AssertEncodedIn(table.Encode(Layout.Rows));
        table.AssertEncodedIn(table.Encode(Layout.Packed));
        return isComplete;
    }
}
