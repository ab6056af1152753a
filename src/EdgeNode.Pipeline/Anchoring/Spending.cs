using EdgeNode.Chain;
using EdgeNode.Proofs;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Anchoring;

/// <summary>What anchoring on one network has cost, in datoshi. Days are those of the blocks' UTC times: the device's clock may be wrong.</summary>
/// <param name="Anchors">How many were paid for.</param>
/// <param name="Total">Their fees.</param>
/// <param name="Day">The day of the last one, counted from 1970.</param>
/// <param name="OnDay">The fees of that day.</param>
/// <param name="LastFee">The fee of the last one.</param>
/// <param name="Streak">How many in a row had that fee.</param>
/// <param name="Balance">What the RPC server last said is left; null without one.</param>
internal sealed record Spending(long Anchors = 0, long Total = 0, long Day = 0, long OnDay = 0, long LastFee = 0, long Streak = 0, long? Balance = null)
{
    private static readonly FormatTag Tag = new("ENSP", "record of fees");

    /// <summary>What is stored under a name. With nothing there, nothing has been spent.</summary>
    public static Spending Stored(StateView state, string name) => state.Read(name) is { } value ? WireReader.Whole(value, Read, "record of fees") : new Spending();

    public static Spending Read(ref WireReader reader)
    {
        Tag.Read(ref reader);
        return new Spending(
            reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt64(),
            reader.ReadBoolean() ? reader.ReadInt64() : null);
    }

    public void Write(WireWriter writer)
    {
        Tag.Write(writer);
        Array.ForEach([Anchors, Total, Day, OnDay, LastFee, Streak], writer.WriteInt64);
        writer.WriteBoolean(Balance is not null);
        if (Balance is { } balance)
        {
            writer.WriteInt64(balance);
        }
    }

    public long OnDayOf(Header header) => DayOf(header) == Day ? OnDay : 0;

    public Spending After(long fee, Header paidIn) =>
        new(Anchors + 1, Total + fee, DayOf(paidIn), OnDayOf(paidIn) + fee, fee, fee == LastFee ? Streak + 1 : 1, Balance is { } left ? Math.Max(left - fee, 0) : null);

    private static long DayOf(Header header) => (long)(header.TimeMillis / TimeSpan.MillisecondsPerDay);
}
