using EdgeNode.Chain;
using EdgeNode.Proofs;

namespace EdgeNode.Pipeline.Publishing;

/// <summary>Consecutive batches and the head after the last. It can be checked with nothing else in hand.</summary>
/// <param name="Head">The log after the batches, signed.</param>
/// <param name="Before">The log before them.</param>
/// <param name="Batches">The batches.</param>
internal sealed record BatchMessage(Head Head, Frontier Before, IReadOnlyList<Batch> Batches)
{
    public const int MaxBatches = 1024;

    private static readonly FormatTag Tag = new("ENBM", "batch message");

    /// <summary>Present when the device no longer has the batches just before these.</summary>
    public Gap? Gap { get; init; }

    /// <summary>The head's receipt, when it is anchored already. So a copy that is made late still gets the earliest anchors.</summary>
    public Receipt? Receipt { get; init; }

    /// <summary>The log at a size from <see cref="Before"/>'s up to <see cref="Head"/>'s.</summary>
    public Frontier At(long size)
    {
        Frontier frontier = Before.Clone();
        foreach (Batch batch in Batches.Take((int)(size - Before.Size)))
        {
            frontier.Append(batch.LeafHash);
        }

        return frontier;
    }

    public byte[] ToBytes() => WireWriter.ToArray(writer =>
    {
        Tag.Write(writer);
        Head.Write(writer);
        Before.Write(writer);
        writer.WriteList(Batches, (batch, to) => to.WriteVarBytes(batch.Bytes.Span));
        writer.WriteBoolean(Gap is not null);
        Gap?.Write(writer);
        writer.WriteBoolean(Receipt is not null);
        Receipt?.Write(writer);
    });

    /// <summary>Reads a message, and checks that its batches lead to its head. The head's witness is left to the caller.</summary>
    /// <exception cref="InvalidDataException">It is no such message, or has been changed.</exception>
    public static BatchMessage Parse(ReadOnlySpan<byte> bytes)
    {
        BatchMessage message = WireReader.Whole(bytes, Read, "batch message");
        return message.Batches.Count > 0
            && message.Before.Size + message.Batches.Count == message.Head.Size
            && message.At(message.Head.Size).Root == message.Head.Root
            && (message.Receipt is null || message.Receipt.Head == message.Head)
            ? message
            : throw new InvalidDataException("Its batches or its receipt are not those of its head.");
    }

    private static BatchMessage Read(ref WireReader reader)
    {
        Tag.Read(ref reader);
        return new BatchMessage(
            Head.Read(ref reader),
            Frontier.Read(ref reader),
            reader.ReadList(MaxBatches, (ref WireReader from) => Batch.Parse(from.ReadVarBytes(Batch.MaxBytes).ToArray()), "The number of batches"))
        {
            Gap = reader.ReadBoolean() ? Gap.Read(ref reader) : null,
            Receipt = reader.ReadBoolean() ? Receipt.Read(ref reader) : null,
        };
    }
}
