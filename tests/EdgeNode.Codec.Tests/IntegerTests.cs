using System.Buffers;
using System.Numerics;
using System.Text;
using Google.Protobuf;

namespace EdgeNode.Codec.Tests;

public sealed class IntegerTests
{
    private static readonly Dictionary<string, (Action<IBufferWriter<byte>, long> Write, Reader Read)> Encodings = new()
    {
        ["leb128"] = ((to, value) => Leb128.Write(to, (ulong)value), bytes => (Leb128.Read(bytes, out ulong value, out int length), (long)value, length)),
        ["signed leb128"] = (SignedLeb128.Write, bytes => (SignedLeb128.Read(bytes, out long value, out int length), value, length)),
        ["vlq"] = ((to, value) => Vlq.Write(to, (ulong)value), bytes => (Vlq.Read(bytes, out ulong value, out int length), (long)value, length)),
        ["signed vlq"] = (SignedVlq.Write, bytes => (SignedVlq.Read(bytes, out long value, out int length), value, length)),
        ["neo"] = ((to, value) => NeoVarInt.Write(to, (ulong)value), bytes => (NeoVarInt.Read(bytes, out ulong value, out int length), (long)value, length)),
        ["float"] = (
            (to, bits) => FloatVarint.Write(to, BitConverter.Int64BitsToDouble(bits)),
            bytes => (FloatVarint.Read(bytes, out double value, out int length), BitConverter.DoubleToInt64Bits(value), length)),
    };

    private delegate (DecodeStatus Status, long Value, int Length) Reader(byte[] bytes);

    public static TheoryData<string> Names => [.. Encodings.Keys];

    [Theory]
    [InlineData("leb128", 624485, "E58E26")]
    [InlineData("leb128", -1, "FFFFFFFFFFFFFFFFFF01")]
    [InlineData("signed leb128", -123456, "C0BB78")]
    [InlineData("signed leb128", 64, "C000")]
    [InlineData("signed leb128", long.MinValue, "8080808080808080807F")]
    [InlineData("vlq", 0x2000, "C000")]
    [InlineData("vlq", 0x0FFFFFFF, "FFFFFF7F")]
    [InlineData("signed vlq", -128, "808100")]
    [InlineData("signed vlq", long.MinValue, "8081808080808080808000")]
    [InlineData("neo", 0xFC, "FC")]
    [InlineData("neo", 0xFD, "FDFD00")]
    [InlineData("neo", 0x10000, "FE00000100")]
    [InlineData("float", 0x4031000000000000, "C062")]
    public void Known_values_have_their_known_bytes(string name, long value, string hex)
    {
        Assert.Equal(hex, Convert.ToHexString(Written(to => Encodings[name].Write(to, value))));
        Assert.Equal((DecodeStatus.Done, value, hex.Length / 2), Encodings[name].Read(Convert.FromHexString(hex + "FF")));
    }

    [Theory]
    [InlineData("leb128", "8000", DecodeStatus.Overlong)]
    [InlineData("leb128", "FFFFFFFFFFFFFFFFFF02", DecodeStatus.Overflow)]
    [InlineData("signed leb128", "FF7F", DecodeStatus.Overlong)]
    [InlineData("signed leb128", "FFFFFFFFFFFFFFFFFF01", DecodeStatus.Overflow)]
    [InlineData("vlq", "8001", DecodeStatus.Overlong)]
    [InlineData("vlq", "82808080808080808000", DecodeStatus.Overflow)]
    [InlineData("vlq", "80808080808080808080", DecodeStatus.Overflow)]
    [InlineData("signed vlq", "8000", DecodeStatus.Overlong)]
    [InlineData("signed vlq", "808001", DecodeStatus.Overlong)]
    [InlineData("signed vlq", "81808080808080808000", DecodeStatus.Overflow)]
    [InlineData("neo", "FDFC00", DecodeStatus.Overlong)]
    public void Faults_are_told_apart(string name, string hex, DecodeStatus status) => Assert.Equal(status, Encodings[name].Read(Convert.FromHexString(hex)).Status);

    [Theory]
    [MemberData(nameof(Names))]
    public void A_value_comes_back_and_needs_all_its_bytes(string name) => Seeds.Check(2000, seed =>
    {
        long value = new Random(seed).AnyWidth();
        byte[] bytes = Written(to => Encodings[name].Write(to, value));
        Assert.Equal((DecodeStatus.Done, value, bytes.Length), Encodings[name].Read(bytes));
        Assert.All(Enumerable.Range(0, bytes.Length), cut => Assert.Equal((DecodeStatus.NeedMoreData, 0, 0), Encodings[name].Read(bytes[..cut])));
    });

    [Theory]
    [MemberData(nameof(Names))]
    public void Arbitrary_bytes_are_accepted_only_as_a_writer_would_write_them(string name) => Seeds.Check(5000, seed =>
    {
        byte[] bytes = Arbitrary(new Random(seed));
        (DecodeStatus status, long value, int length) = Encodings[name].Read(bytes);
        Assert.Equal(status == DecodeStatus.Done, Written(to => Encodings[name].Write(to, value)).SequenceEqual(bytes.AsSpan(0, length)));
        Assert.Equal(status is DecodeStatus.Done or DecodeStatus.Overlong, length > 0);
    });

    [Fact]
    public void Varints_and_strings_are_those_of_protobuf() => Seeds.Check(1000, seed =>
    {
        long value = new Random(seed).AnyWidth();
        string text = string.Concat(Enumerable.Repeat("é🌡x", seed % 40));
        byte[] expected = new byte[400];
        using var stream = new CodedOutputStream(expected);
        stream.WriteInt32((int)value);
        stream.WriteSInt32((int)value);
        stream.WriteSInt64(value);
        stream.WriteString(text);
        Assert.Equal(expected[..(int)stream.Position], Written(to =>
        {
            Leb128.WriteInt32(to, (int)value);
            Leb128.Write(to, ZigZag.Encode((int)value));
            Leb128.Write(to, ZigZag.Encode(value));
            LengthPrefixed.WriteString(to, text);
        }));
        Assert.Equal((DecodeStatus.Done, (int)value), (Leb128.ReadInt32(expected, out int read, out _), read));
        Assert.Equal(DecodeStatus.Done, LengthPrefixed.ReadString(Written(to => LengthPrefixed.WriteString(to, text)), 400, out ReadOnlySpan<byte> utf8, out _));
        Assert.Equal(text, Encoding.UTF8.GetString(utf8));
    });

    [Fact]
    public void A_signed_vlq_holds_any_size() => Seeds.Check(1000, seed =>
    {
        byte[] magnitude = Arbitrary(new Random(seed), maxLength: 40), read = new byte[magnitude.Length];
        var size = new BigInteger(magnitude, isUnsigned: true, isBigEndian: true);
        bool negative = seed % 2 == 0 && !size.IsZero;
        List<byte> digits = [(byte)(size % 128)];
        for (BigInteger rest = size / 128; !rest.IsZero; rest /= 128)
        {
            digits.Insert(0, (byte)(128 + (rest % 128)));
        }

        byte[] expected = negative ? [0x80, .. digits] : [.. digits];
        Assert.Equal(expected, Written(to => SignedVlq.Write(to, seed % 2 == 0, magnitude)));
        Assert.Equal((DecodeStatus.Done, negative, expected.Length), (SignedVlq.Read(expected, read, out bool minus, out int length), minus, length));
        Assert.Equal(magnitude, read);
        Assert.All(Enumerable.Range(0, length), cut => Assert.Equal(DecodeStatus.NeedMoreData, SignedVlq.Read(expected.AsSpan(0, cut), read, out _, out _)));
        Assert.True(size.IsZero || SignedVlq.Read(expected, new byte[size.GetByteCount(isUnsigned: true) - 1], out _, out _) == DecodeStatus.Overflow);
    });

    [Fact]
    public void Fixed_widths_have_both_byte_orders_and_refuse_what_does_not_fit()
    {
        Assert.Equal("030201010203FFFFFE0000C03F", Convert.ToHexString(Written(to =>
        {
            FixedWidth.Write(to, 0x010203, 3, ByteOrder.LittleEndian);
            FixedWidth.Write(to, 0x010203, 3, ByteOrder.BigEndian);
            FixedWidth.WriteSigned(to, -2, 3, ByteOrder.BigEndian);
            FixedWidth.Write(to, BitConverter.SingleToUInt32Bits(1.5f), 4, ByteOrder.LittleEndian);
        })));
        Assert.Equal((DecodeStatus.Done, -2), (FixedWidth.ReadSigned([0xFF, 0xFF, 0xFE], 3, ByteOrder.BigEndian, out long value), value));
        Assert.Equal((DecodeStatus.Done, 0xFEFFFFUL), (FixedWidth.Read([0xFF, 0xFF, 0xFE], 3, ByteOrder.LittleEndian, out ulong bits), bits));
        Assert.Equal(DecodeStatus.NeedMoreData, FixedWidth.Read([1, 2], 3, ByteOrder.BigEndian, out _));
        Assert.Throws<ArgumentOutOfRangeException>(() => FixedWidth.Write(new byte[8], 256, 1, ByteOrder.BigEndian));
        Assert.Throws<ArgumentOutOfRangeException>(() => FixedWidth.WriteSigned(new byte[8], -129, 1, ByteOrder.BigEndian));
        Assert.Throws<ArgumentOutOfRangeException>(() => FixedWidth.Write(new byte[9], 0, 9, ByteOrder.BigEndian));
    }

    [Fact]
    public void A_single_is_reversed_within_its_four_bytes()
    {
        Assert.Equal("C19002", Convert.ToHexString(Written(to => FloatVarint.WriteSingle(to, 17f))));
        Assert.Equal((DecodeStatus.Done, 17f), (FloatVarint.ReadSingle([0xC1, 0x90, 0x02], out float value, out _), value));
        Assert.Equal(DecodeStatus.Overflow, FloatVarint.ReadSingle([0x80, 0x80, 0x80, 0x80, 0x10], out _, out _));
    }

    [Fact]
    public void The_checksum_is_castagnolis() => Assert.Equal(0xE3069283, Crc32C.Compute("123456789"u8));

    [Fact]
    public void A_checked_block_shows_every_cut_and_every_changed_bit() => Seeds.Check(40, seed =>
    {
        byte[] payload = Arbitrary(new Random(seed), maxLength: 200), block = new byte[CheckedBlock.Length(payload.Length)];
        CheckedBlock.Write(block, payload);
        Assert.Equal(block, Written(to => CheckedBlock.Write(to, payload)));
        Assert.Equal((DecodeStatus.Done, block.Length), (CheckedBlock.Read(block, 200, out ReadOnlySpan<byte> read, out int length), length));
        Assert.Equal(payload, read);
        for (int bit = 0; bit < block.Length * 8; bit++)
        {
            Assert.Equal(DecodeStatus.NeedMoreData, CheckedBlock.Read(block.AsSpan(0, bit / 8), 200, out _, out _));
            byte[] changed = [.. block];
            changed[bit / 8] ^= (byte)(1 << (bit % 8));
            CheckedBlock.Read(changed, 200, out _, out length);
            Assert.Equal(0, length);
        }
    });

    [Fact]
    public void Var_bytes_are_bounded_by_the_caller()
    {
        byte[] bytes = Written(to => NeoVarInt.WriteBytes(to, new byte[253]));
        Assert.Equal("FDFD0000", Convert.ToHexString(bytes[..4]));
        Assert.Equal((DecodeStatus.Done, 256), (NeoVarInt.ReadBytes(bytes, 253, out _, out int length), length));
        Assert.Equal(DecodeStatus.Overflow, NeoVarInt.ReadBytes(bytes, 252, out _, out _));
        Assert.Equal(DecodeStatus.NeedMoreData, NeoVarInt.ReadBytes(bytes.AsSpan(..^1), 253, out _, out _));
    }

    private static byte[] Written(Action<IBufferWriter<byte>> write)
    {
        var output = new FixedBuffers(64);
        write(output);
        return output.Written;
    }

    private static byte[] Arbitrary(Random random, int maxLength = 12) =>
        random.GetItems<byte>([0, 1, 0x7F, 0x80, 0x80, 0x81, 0xFD, 0xFF, 0xFF, (byte)random.Next(256), (byte)random.Next(256)], random.Next(maxLength + 1));
}
