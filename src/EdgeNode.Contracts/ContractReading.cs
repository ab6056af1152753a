using System.Numerics;
using System.Text;
using EdgeNode.Chain;
using EdgeNode.Chain.Scripts;

namespace EdgeNode.Contracts;

internal sealed record ChannelValue(string Channel, ExactNumber Number);

/// <summary>One reading as a contract takes it.</summary>
/// <param name="Sequence">Counted from 1, so that the contract can tell how many it has missed.</param>
/// <param name="TimeMillis">Since 1970.</param>
/// <param name="Values">Each channel at most once.</param>
internal sealed record ContractReading(long Sequence, long TimeMillis, IReadOnlyList<ChannelValue> Values)
{
    /// <summary>What is signed begins with this, so it cannot be taken for a head or a transaction.</summary>
    public const string Tag = "EdgeNode reading 1";

    public const int MaxValues = 48;

    private const byte IntegerType = 0x21;
    private const byte BytesType = 0x28;
    private const byte ArrayType = 0x40;

    /// <summary>From <see cref="Sign"/>.</summary>
    public byte[] Signature { get; init; } = [];

    private object?[] Arguments =>
        [(BigInteger)Sequence, (BigInteger)TimeMillis, Values.Select(object? (value) => new object?[] { value.Channel, value.Number.Mantissa, (BigInteger)value.Number.Scale }).ToArray()];

    public static ContractReading Read(ref WireReader reader) =>
        new(reader.ReadInt64(), reader.ReadInt64(), reader.ReadList(MaxValues, ReadValue, "The number of values")) { Signature = reader.ReadBytes(PublicKeys.SignatureSize).ToArray() };

    public ContractReading Sign(KeyPair key, uint magic, Hash160 contract, Hash256 terms) => this with { Signature = key.Signature(Message(magic, contract, terms)) };

    /// <summary>What the device signs. The contract makes the same bytes with <c>StdLib.serialize</c>.</summary>
    public byte[] Message(uint magic, Hash160 contract, Hash256 terms) =>
        WireWriter.ToArray(writer => Serialize((object?[])[Tag, (BigInteger)magic, contract.AsSpan().ToArray(), terms.AsSpan().ToArray(), .. Arguments], writer));

    /// <summary>Adds the call of the contract's method <c>record</c> to a script.</summary>
    public ScriptBuilder Record(ScriptBuilder script, Hash160 contract) => script.Call(contract, "record", [.. Arguments, Signature]);

    public void Write(WireWriter writer)
    {
        writer.WriteInt64(Sequence);
        writer.WriteInt64(TimeMillis);
        writer.WriteList(Values, static (value, to) =>
        {
            to.WriteString(value.Channel);
            to.WriteVarBytes(value.Number.Mantissa.ToByteArray());
            to.WriteByte((byte)value.Number.Scale);
        });
        writer.WriteBytes(Signature);
    }

    private static ChannelValue ReadValue(ref WireReader reader) =>
        new(reader.ReadString(ContractTerms.MaxChannelBytes), new ExactNumber(new BigInteger(reader.ReadVarBytes(ScriptBuilder.MaxIntegerBytes)), reader.ReadByte()));

    private static void Serialize(object? item, WireWriter writer)
    {
        if (item is object?[] items)
        {
            writer.WriteByte(ArrayType);
            writer.WriteList(items, Serialize);
            return;
        }

        writer.WriteByte(item is BigInteger ? IntegerType : BytesType);
        writer.WriteVarBytes(item switch
        {
            BigInteger number => number.IsZero ? [] : number.ToByteArray(),
            string text => Encoding.UTF8.GetBytes(text),
            _ => (byte[])item!,
        });
    }
}
