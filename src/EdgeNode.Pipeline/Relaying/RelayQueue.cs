using EdgeNode.Chain;
using EdgeNode.Contracts;
using EdgeNode.Proofs;

namespace EdgeNode.Pipeline.Relaying;

/// <summary>What is stored for one contract: the signed readings that wait, and what it will know once it has them.</summary>
/// <param name="Sequence">That of the last reading that was chosen.</param>
/// <param name="TimeMillis">Its time.</param>
/// <param name="States">Of the rules, as of then.</param>
/// <param name="Waiting">In the order of time.</param>
/// <param name="Outcome">Of the last that were sent.</param>
internal sealed record RelayQueue(long Sequence, long TimeMillis, RuleState[] States, ContractReading[] Waiting, RelayOutcome Outcome)
{
    private static readonly FormatTag Tag = new("ENCQ", "queue for a contract");

    public static RelayQueue Empty(int rules) => new(0, 0, [.. Enumerable.Repeat(new RuleState(), rules)], [], RelayOutcome.NotRecorded);

    public static RelayQueue Parse(byte[] bytes) => WireReader.Whole(bytes, Read, "queue for a contract");

    public byte[] ToBytes() => WireWriter.ToArray(writer =>
    {
        Tag.Write(writer);
        writer.WriteInt64(Sequence);
        writer.WriteInt64(TimeMillis);
        writer.WriteList(States, static (state, to) => state.Write(to));
        writer.WriteList(Waiting, static (reading, to) => reading.Write(to));
        writer.WriteByte((byte)Outcome);
    });

    private static RelayQueue Read(ref WireReader reader)
    {
        Tag.Read(ref reader);
        return new RelayQueue(
            reader.ReadInt64(), reader.ReadInt64(), reader.ReadList(byte.MaxValue, RuleState.Read), reader.ReadList(ushort.MaxValue, ContractReading.Read), (RelayOutcome)reader.ReadByte());
    }
}
