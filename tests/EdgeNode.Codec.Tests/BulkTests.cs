using System.Buffers;
using System.Numerics;
using EdgeNode.Codec.Bulk;
using Google.Protobuf;

namespace EdgeNode.Codec.Tests;

public sealed class BulkTests : IDisposable
{
    private static readonly VectorPath[] Paths = [.. Enum.GetValues<VectorPath>().Where(path => path <= Vectors.Widest)];
    private readonly Fence input = new(), output = new();

    [Fact]
    public void Every_path_writes_and_reads_the_bytes_of_protobuf()
    {
        AgreesWithProtobuf<long>((stream, value) => stream.WriteSInt64(value), (to, values) => Leb128.WriteManyZigZag(to, values));
        AgreesWithProtobuf<int>((stream, value) => stream.WriteSInt32(value), (to, values) => Leb128.WriteManyZigZag(to, values));
        AgreesWithProtobuf<ulong>((stream, value) => stream.WriteUInt64(value), (to, values) => Leb128.WriteMany(to, values));
        AgreesWithProtobuf<uint>((stream, value) => stream.WriteUInt32(value), (to, values) => Leb128.WriteMany(to, values));
    }

    [Fact]
    public void Every_path_judges_damaged_and_cut_varints_alike()
    {
        HashSet<DecodeStatus> seen = [];
        Seeds.Check(3000, seed =>
        {
            var random = new Random(seed);
            byte[] bytes = new byte[4000];
            bytes = Damage(bytes[..Leb128.WriteMany(bytes, Values<ulong>(random))], random);
            int room = random.Next(600);
            seen.UnionWith([ReadsAlike<long>(bytes, room), ReadsAlike<int>(bytes, room), ReadsAlike<ulong>(bytes, room), ReadsAlike<uint>(bytes, room)]);
        });

        Assert.Equal([DecodeStatus.Done, DecodeStatus.NeedMoreData, DecodeStatus.Overflow, DecodeStatus.Overlong], seen.Order());
    }

    [Theory]
    [InlineData("0102", DecodeStatus.Done, 2, 2)]
    [InlineData("010203040506", DecodeStatus.Done, 4, 4)]
    [InlineData("0180", DecodeStatus.NeedMoreData, 1, 1)]
    [InlineData("01810002", DecodeStatus.Overlong, 2, 3)]
    [InlineData("01FFFFFFFF1002", DecodeStatus.Overflow, 1, 1)]
    public void Reading_many_says_how_far_it_came(string hex, DecodeStatus status, int count, int length) =>
        Assert.Equal((status, count, length), (Leb128.ReadMany(Convert.FromHexString(hex), new uint[4], out int read, out int used), read, used));

    [Fact]
    public void A_group_varint_has_a_control_byte_for_each_four_values()
    {
        var written = new ArrayBufferWriter<byte>();
        GroupVarint.Write(written, [1, 0x0302, 0x060504, 0x0A090807, 0x0C0B]);
        Assert.Equal("E40102030405060708090A010B0C", Convert.ToHexString(written.WrittenSpan));
        Assert.Equal(DecodeStatus.Overlong, GroupVarint.Read([0x01, 0x05, 0x00], new uint[1], out _));
        Assert.Equal(DecodeStatus.Corrupt, GroupVarint.Read([0x04, 0x05], new uint[1], out _));
    }

    [Fact]
    public void Every_path_writes_and_reads_the_same_group_varints() => Seeds.Check(1500, seed =>
    {
        var random = new Random(seed);
        uint[] values = Values<uint>(random);
        var pieces = new FixedBuffers(17 + random.Next(100));
        GroupVarint.Write(pieces, values);
        byte[] bytes = pieces.Written, damaged = Damage(bytes, random);
        uint[] expected = new uint[values.Length];
        (DecodeStatus, int) verdict = (GroupVarint.Read(damaged, expected, out int used, VectorPath.Scalar), used);
        foreach (VectorPath path in Paths)
        {
            Assert.Equal(bytes.Length, GroupVarint.Write(output.Last<byte>(bytes.Length), input.Holding<uint>(values), path));
            Assert.Equal(bytes, output.Last<byte>(bytes.Length));
            Span<uint> read = output.Last<uint>(values.Length);
            Assert.Equal((DecodeStatus.Done, bytes.Length), (GroupVarint.Read(input.Holding<byte>(bytes), read, out used, path), used));
            Assert.Equal(values, read);
            Assert.Equal(verdict, (GroupVarint.Read(input.Holding<byte>(damaged), read, out used, path), used));
            Assert.True(used == 0 || read.SequenceEqual(expected));
            for (int cut = 0; seed % 20 == 0 && cut < bytes.Length; cut++)
            {
                Assert.Equal(DecodeStatus.NeedMoreData, GroupVarint.Read(input.Holding<byte>(bytes.AsSpan(0, cut)), read, out _, path));
            }
        }
    });

    [Fact]
    public void Bulk_coding_allocates_nothing()
    {
        long[] values = [.. Enumerable.Range(-500, 1000).Select(i => (long)i * i * i)];
        (uint[] words, byte[] bytes) = (new uint[1000], new byte[10_000]);
        Assert.Equal(0, Allocations.Of(() => () =>
        {
            Leb128.ReadManyZigZag(bytes.AsSpan(0, Leb128.WriteManyZigZag(bytes, values)), values, out _, out _);
            GroupVarint.Read(bytes.AsSpan(0, GroupVarint.Write(bytes, words)), words, out _);
        }));
    }

    public void Dispose()
    {
        ((IDisposable)input).Dispose();
        ((IDisposable)output).Dispose();
    }

    /// <summary>Values up to a width that differs by seed, many of them next to a power of two.</summary>
    private static T[] Values<T>(Random random)
        where T : IBinaryInteger<T>
    {
        int[] limits = [7, 14, 15, 28, 29, 32, 35, 56, 57, 64];
        int most = limits[random.Next(limits.Length)];
        bool signed = T.IsNegative(T.AllBitsSet);
        return [.. Enumerable.Range(0, random.Next(400)).Select(_ =>
        {
            ulong bits = (random.Next(3) switch { 0 => ulong.MaxValue, 1 => 1UL << 63, _ => (ulong)random.AnyWidth() }) >> (63 - random.Next(most));
            return T.CreateTruncating(signed ? (ulong)ZigZag.Decode(bits) : bits);
        })];
    }

    private static byte[] Damage(byte[] original, Random random)
    {
        byte[] bytes = original[..(random.Next(2) == 0 ? original.Length : random.Next(original.Length + 1))];
        int at = random.Next(bytes.Length);
        Span<byte> part = bytes.AsSpan(at, Math.Min(bytes.Length - at, random.Next(2) == 0 ? 1 : random.Next(80)));
        random.NextBytes(part);
        part[..(random.Next(2) * part.Length)].Fill((byte)(random.Next(2) * 0x80));
        return bytes;
    }

    private void AgreesWithProtobuf<T>(Action<CodedOutputStream, T> writeOne, Action<IBufferWriter<byte>, T[]> writeMany)
        where T : unmanaged, IBinaryInteger<T> => Seeds.Check(600, seed =>
    {
        T[] values = Values<T>(new Random(seed));
        using var memory = new MemoryStream();
        using (var stream = new CodedOutputStream(memory, leaveOpen: true))
        {
            Array.ForEach(values, value => writeOne(stream, value));
        }

        byte[] expected = memory.ToArray();
        var pieces = new FixedBuffers(10 + seed);
        writeMany(pieces, values);
        Assert.Equal(expected, pieces.Written);
        foreach (VectorPath path in Paths)
        {
            Assert.Equal(expected.Length, VarintEncoder<T>.Write(output.Last<byte>(expected.Length), input.Holding<T>(values), path));
            Assert.Equal(expected, output.Last<byte>(expected.Length));
            if (values.Length > 0)
            {
                Assert.Throws<ArgumentException>(() => VarintEncoder<T>.Write(output.Last<byte>(expected.Length - 1), values, path));
            }

            Span<T> read = output.Last<T>(values.Length);
            DecodeStatus status = VarintDecoder<T>.Read(input.Holding<byte>(expected), read, out int count, out int length, path);
            Assert.Equal((DecodeStatus.Done, values.Length, expected.Length), (status, count, length));
            Assert.Equal(values, read.ToArray());
        }
    });

    private DecodeStatus ReadsAlike<T>(byte[] bytes, int room)
        where T : unmanaged
    {
        var expected = new T[room];
        DecodeStatus status = VarintDecoder<T>.Read(bytes, expected, out int count, out int length, VectorPath.Scalar);
        foreach (VectorPath path in Paths)
        {
            Span<T> read = output.Last<T>(room);
            Assert.Equal((status, count, length), (VarintDecoder<T>.Read(input.Holding<byte>(bytes), read, out int values, out int used, path), values, used));
            Assert.True(read[..count].SequenceEqual(expected.AsSpan(0, count)));
        }

        return status;
    }
}
