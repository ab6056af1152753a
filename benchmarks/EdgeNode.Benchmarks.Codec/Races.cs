using EdgeNode.Codec;
using EdgeNode.Codec.Bulk;
using ZstdSharp;

namespace EdgeNode.Benchmarks.Codec;

/// <summary>One contender doing one task on one input, which has so many values, times included.</summary>
internal sealed record Entry(string Task, string Input, string Contender, int Values, Action Run);

/// <summary>What is measured. Each contender's result is checked once before it is timed.</summary>
internal static class Races
{
    public const string Ours = "EdgeNode";
    public const string OursAsWritten = "EdgeNode, decimals as written";
    public const string OursScalar = "EdgeNode, scalar";
    public const string Copy = "memory copy";
    public const string VarintEncode = "varint encode", VarintDecode = "varint decode", GroupEncode = "group encode", GroupDecode = "group decode";
    public const string RowWrite = "row write", RowRead = "row read", PackedWrite = "packed write", PackedRead = "packed read";
    public const int ZstdLevel = 3;

    /// <summary>Generated integers. Each has a random width in its range of bits.</summary>
    public static readonly (string Name, int LeastBits, int MostBits)[] Spreads = [("small", 1, 7), ("mixed", 1, 32), ("large", 32, 64)];

    private static readonly Compressor Compressor = new(ZstdLevel);
    private static readonly Decompressor Decompressor = new();
    private static readonly nint NativeCompressor = Native.HasZstd ? Native.CreateCompressor() : 0;
    private static readonly nint NativeDecompressor = Native.HasZstd ? Native.CreateDecompressor() : 0;

    public static Entry[] For(DataSet[] sets) =>
    [
        .. sets.SelectMany(set => Varints(set.Name, set.Deltas)
            .Concat(Streams(set, Layout.Rows, RowWrite, RowRead)).Concat(PeerRows(set))
            .Concat(Streams(set, Layout.Packed, PackedWrite, PackedRead)).Concat(ProtobufZstd(set))),
        .. Spreads.SelectMany(spread => Generated(spread.Name, spread.LeastBits, spread.MostBits)),
    ];

    public static void Require(bool cameBack, string what)
    {
        if (!cameBack)
        {
            throw new InvalidOperationException($"A wrong result for {what}: the timings would mean nothing.");
        }
    }

    private static IEnumerable<Entry> Generated(string name, int leastBits, int mostBits)
    {
        var random = new Random(mostBits);
        ulong[] values = [.. Enumerable.Range(0, 100_000).Select(_ => ((ulong)random.NextInt64() | (1UL << 63)) >> (64 - random.Next(leastBits, mostBits + 1)))];
        return Varints(name, [.. values.Select(ZigZag.Decode)]).Concat(Groups(name, [.. values.Select(value => (uint)value)]));
    }

    private static IEnumerable<Entry> Varints(string input, long[] values)
    {
        (byte[] room, long[] read) = (new byte[values.Length * Leb128.MaxLength], new long[values.Length]);
        byte[] bytes = room[..Leb128.WriteManyZigZag(room, values)];
        Plain from = new(values), to = new(read);
        Require(Peer.Protobuf.Write(from).Span.SequenceEqual(bytes), input);
        Entry Encode(string contender, Action run) => new(VarintEncode, input, contender, values.Length, run);
        Entry Decode(string contender, Action run) => Checked(new(VarintDecode, input, contender, values.Length, run), [values], [read]);

        yield return Encode(Ours, () => Leb128.WriteManyZigZag(room, values));
        yield return Decode(Ours, () => Leb128.ReadManyZigZag(bytes, read, out _, out _));
        yield return Encode(OursScalar, () => VarintEncoder<long>.Write(room, values, VectorPath.Scalar));
        yield return Decode(OursScalar, () => VarintDecoder<long>.Read(bytes, read, out _, out _, VectorPath.Scalar));
        foreach (Peer peer in Peer.All)
        {
            byte[] theirs = peer.Write(from).ToArray();
            yield return Encode(peer.Name, () => peer.Write(from));
            yield return Decode(peer.Name, () => peer.Read(theirs, to));
        }

        yield return Encode(Copy, () => values.CopyTo(read, 0));
        yield return Decode(Copy, () => values.CopyTo(read, 0));
    }

    private static IEnumerable<Entry> Groups(string input, uint[] values)
    {
        (byte[] room, uint[] read) = (new byte[GroupVarint.MaxLength(values.Length) + 64], new uint[values.Length]);
        byte[] bytes = room[..GroupVarint.Write(room, values)];
        yield return new(GroupEncode, input, Ours, values.Length, () => GroupVarint.Write(room, values));
        yield return Checked(new(GroupDecode, input, Ours, values.Length, () => GroupVarint.Read(bytes, read, out _)), [values], [read]);
    }

    private static IEnumerable<Entry> PeerRows(DataSet set)
    {
        var rows = new RowDeltas(set);
        long sum = Telemetry.Read(new Telemetry(set, Layout.Rows, set.Channels, set.Scaled).Write());
        foreach (Peer peer in Peer.All)
        {
            byte[] theirs = peer.Write(rows).ToArray();
            peer.Read(theirs, rows);
            Require(rows.Sum == sum, $"{peer.Name} on {set.Name}");
            yield return new(RowWrite, set.Name, peer.Name, rows.Count, () => peer.Write(rows));
            yield return new(RowRead, set.Name, peer.Name, rows.Count, () => peer.Read(theirs, rows));
        }
    }

    /// <summary>Rows go a call for each row, as the peers' do. Packed numbers go by column, as the peer's do.</summary>
    private static IEnumerable<Entry> Streams(DataSet set, Layout layout, string write, string read)
    {
        int count = set.Deltas.Length;
        Telemetry scaled = new(set, layout, set.Channels, set.Scaled), written = new(set, layout, set.Channels, set.Written);
        (byte[] bytes, byte[] writtenBytes) = (scaled.WriteChecked(), written.WriteChecked());
        var numbers = new Numbers(set, layout);
        numbers.Check(bytes);
        if (layout == Layout.Rows)
        {
            yield return new(write, set.Name, Ours, count, () => numbers.WriteRows());
            yield return new(read, set.Name, Ours, count, () => Telemetry.Read(bytes));
        }
        else
        {
            yield return new(write, set.Name, Ours, count, () => numbers.WriteColumns());
            yield return new(read, set.Name, Ours, count, () => numbers.ReadColumns(bytes));
        }

        yield return new(write, set.Name, OursAsWritten, count, () => written.Write());
        yield return new(read, set.Name, OursAsWritten, count, () => Telemetry.Read(writtenBytes));
    }

    private static IEnumerable<Entry> ProtobufZstd(DataSet set)
    {
        long[][] read = [.. set.Columns.Select(column => new long[column.Length])];
        ColumnDeltas from = new(set.Columns), to = new(read);
        byte[] plain = Peer.Protobuf.Write(from).ToArray(), bytes = Compressor.Wrap(plain).ToArray(), room = new byte[Compressor.GetCompressBound(plain.Length)];
        Entry[] Both(string contender, Action<ReadOnlyMemory<byte>> compress, Action decompress) =>
        [
            new(PackedWrite, set.Name, contender, from.Count, () => compress(Peer.Protobuf.Write(from))),
            Checked(new(PackedRead, set.Name, contender, from.Count, decompress + (() => Peer.Protobuf.Read(plain, to))), set.Columns, read),
        ];

        return Both("Google.Protobuf + ZstdSharp", deltas => Compressor.Wrap(deltas.Span, room), () => Decompressor.Unwrap(bytes, plain.AsSpan())).Concat(!Native.HasZstd ? [] : Both(
            "Google.Protobuf + libzstd",
            deltas => Native.Compress(NativeCompressor, room, room.Length, deltas.Span, deltas.Length, ZstdLevel),
            () => Native.Decompress(NativeDecompressor, plain, plain.Length, bytes, bytes.Length)));
    }

    private static Entry Checked<T>(Entry entry, T[][] expected, T[][] read)
    {
        Array.ForEach(read, Array.Clear);
        entry.Run();
        Require(expected.Zip(read).All(pair => pair.First.SequenceEqual(pair.Second)), $"{entry.Contender} on {entry.Input}");
        return entry;
    }
}
