using System.Buffers.Binary;
using System.Globalization;
using System.Security.Cryptography;
using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>Names one log: its device, and 16 random bytes. A device begins another when it cannot be sure how far one went.</summary>
internal readonly record struct LogId(Hash160 Device, UInt128 Random)
{
    public const int RandomBytes = 16;

    public static LogId New(Hash160 device) => new(device, BinaryPrimitives.ReadUInt128BigEndian(RandomNumberGenerator.GetBytes(RandomBytes)));

    public static LogId Read(ref WireReader reader) => ReadRandom(reader.ReadHash160(), ref reader);

    public static LogId ReadRandom(Hash160 device, ref WireReader reader) => new(device, BinaryPrimitives.ReadUInt128BigEndian(reader.ReadBytes(RandomBytes)));

    public void Write(WireWriter writer)
    {
        writer.WriteHash160(Device);
        WriteRandom(writer);
    }

    public void WriteRandom(WireWriter writer)
    {
        Span<byte> bytes = stackalloc byte[RandomBytes];
        BinaryPrimitives.WriteUInt128BigEndian(bytes, Random);
        writer.WriteBytes(bytes);
    }

    /// <summary>The random part, in hex.</summary>
    public override string ToString() => Random.ToString("x32", CultureInfo.InvariantCulture);
}
