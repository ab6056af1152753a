using EdgeNode.Chain;
using EdgeNode.Chain.Scripts;
using EdgeNode.Contracts;
using EdgeNode.Proofs;

namespace EdgeNode.Pipeline.Relaying;

/// <summary>Signed readings for one transaction, with all that someone else needs to check them and pay for them.</summary>
/// <param name="Contract">Where they go.</param>
/// <param name="Terms">The hash of the contract's terms.</param>
/// <param name="Rules">How many rules it judges, on which the cost depends.</param>
/// <param name="DeviceKey">The public key that signed them.</param>
/// <param name="Readings">In the order of time.</param>
internal sealed record ReadingOrder(Hash160 Contract, Hash256 Terms, byte Rules, byte[] DeviceKey, IReadOnlyList<ContractReading> Readings)
{
    /// <summary>So that their events stay below the 512 that a transaction may raise.</summary>
    public const int MaxReadings = 4;

    private static readonly FormatTag Tag = new("ENCO", "order");

    public Hash160 Device => Hash160.Of(StandardScripts.SingleKey(DeviceKey));

    public byte[] Script => Readings.Aggregate(new ScriptBuilder(), (script, reading) => reading.Record(script, Contract)).ToArray();

    public static ReadingOrder Parse(ReadOnlySpan<byte> bytes) => WireReader.Whole(bytes, Read, "order");

    public bool IsSignedFor(uint magic) => Readings.All(reading => PublicKeys.Verify(DeviceKey, Hash256.Of(reading.Message(magic, Contract, Terms)), reading.Signature));

    /// <summary>A system fee that is enough whatever the contract's storage holds.</summary>
    public long MostSystemFee(FeePolicy fees) => Readings.Sum(reading =>
    {
        (long units, long storageBytes) = ContractCompiler.MostCost(reading, Rules);
        return fees.SystemFee(units, storageBytes);
    });

    public byte[] ToBytes() => WireWriter.ToArray(writer =>
    {
        Tag.Write(writer);
        writer.WriteHash160(Contract);
        writer.WriteHash256(Terms);
        writer.WriteByte(Rules);
        writer.WriteBytes(DeviceKey);
        writer.WriteList(Readings, static (reading, to) => reading.Write(to));
    });

    private static ReadingOrder Read(ref WireReader reader)
    {
        Tag.Read(ref reader);
        return new ReadingOrder(reader.ReadHash160(), reader.ReadHash256(), reader.ReadByte(), PublicKeys.Read(ref reader), reader.ReadList(MaxReadings, ContractReading.Read));
    }
}
