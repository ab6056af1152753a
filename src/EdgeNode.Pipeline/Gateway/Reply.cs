using EdgeNode.Chain;
using EdgeNode.Proofs;

namespace EdgeNode.Pipeline.Gateway;

internal enum ReplyKind
{
    /// <summary>The gateway lacks the batches from the position on.</summary>
    Wanted,

    /// <summary>It has the log up to the position, and will anchor it. The text, if any, says what is in the way.</summary>
    Held,

    /// <summary>The receipts that follow the position, unasked, with the handovers since the receipt before.</summary>
    Anchored,

    /// <summary>The receipts that follow the position, as asked for, with their handovers.</summary>
    Receipts,

    /// <summary>This gateway will not or cannot anchor the log, for the cause in the text. Another may.</summary>
    Refused,

    /// <summary>The log contradicts a head that the device signed before.</summary>
    Forked,
}

/// <summary>What a gateway says to a device about one log. It is not signed: receipts are checked, and the rest is advice.</summary>
internal sealed record Reply(ReplyKind Kind, LogId Log, long Position)
{
    public const int MaxTextChars = 500;
    public const int MaxReceipts = 32;
    public const int MaxHandovers = 2048;

    private static readonly FormatTag Tag = new("ENRP", "reply");

    public string Text { get; init; } = "";

    public IReadOnlyList<Header> Handovers { get; init; } = [];

    public IReadOnlyList<Receipt> Receipts { get; init; } = [];

    public static Reply Parse(ReadOnlySpan<byte> bytes) => WireReader.Whole(bytes, Read, "reply");

    public byte[] ToBytes() => WireWriter.ToArray(writer =>
    {
        Tag.Write(writer);
        writer.WriteByte((byte)Kind);
        Log.Write(writer);
        writer.WriteVarInt((ulong)Position);
        writer.WriteString(Text[..Math.Min(Text.Length, MaxTextChars)]);
        writer.WriteList(Handovers, (header, to) => header.Write(to));
        writer.WriteList(Receipts, (receipt, to) => receipt.Write(to));
    });

    private static Reply Read(ref WireReader reader)
    {
        Tag.Read(ref reader);
        return new Reply((ReplyKind)reader.ReadVarInt((ulong)ReplyKind.Forked, "A reply's kind"), LogId.Read(ref reader), (long)reader.ReadVarInt(Frontier.MaxSize))
        {
            Text = reader.ReadString(3 * MaxTextChars),
            Handovers = reader.ReadList(MaxHandovers, Header.Read, "The number of handovers"),
            Receipts = reader.ReadList(MaxReceipts, Receipt.Read, "The number of receipts"),
        };
    }
}
