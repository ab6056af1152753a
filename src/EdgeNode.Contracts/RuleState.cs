using EdgeNode.Chain;

namespace EdgeNode.Contracts;

/// <summary>What a contract remembers of one rule.</summary>
/// <param name="Side">That of the open excursion, or 0.</param>
/// <param name="SinceMillis">When it began.</param>
/// <param name="UsedMillis">How much of an allowance "in all" the earlier ones have used.</param>
/// <param name="IsCounted">Whether it has been counted as a breach.</param>
internal sealed record RuleState(int Side = 0, long SinceMillis = 0, long UsedMillis = 0, bool IsCounted = false)
{
    public static RuleState Read(ref WireReader reader) => new((sbyte)reader.ReadByte(), reader.ReadInt64(), reader.ReadInt64(), reader.ReadBoolean());

    public void Write(WireWriter writer)
    {
        writer.WriteByte((byte)Side);
        writer.WriteInt64(SinceMillis);
        writer.WriteInt64(UsedMillis);
        writer.WriteBoolean(IsCounted);
    }
}
