using System.Security.Cryptography;
using EdgeNode.Chain;
using EdgeNode.Codec;

namespace EdgeNode.Proofs;

/// <summary>A block, by height and hash.</summary>
/// <param name="Index">The block's height.</param>
/// <param name="Hash">The block's hash.</param>
public readonly record struct BlockId(uint Index, Hash256 Hash);

/// <summary>A sealed run of one stream's rows: one leaf of a device's log.</summary>
public sealed class Batch
{
    internal const int MaxBytes = 2 << 20;
    internal const int MaxRows = 65_536;

    // Proofs show the hashes of other streams' batches. Without a salt, those of few rows could be found by guessing.
    internal const int SaltBytes = 16;

    /// <summary>Where the salt stands, after the tag.</summary>
    internal const int SaltAt = 5;

    private static readonly FormatTag Tag = new("ENBT", "batch");
    private Hash256? leafHash;

    private Batch(ReadOnlyMemory<byte> bytes)
    {
        Bytes = bytes.Length <= MaxBytes ? bytes : throw new InvalidDataException($"A batch has {bytes.Length} bytes; the limit is {MaxBytes}.");
        var reader = new WireReader(bytes.Span);
        Tag.Read(ref reader);
        reader.ReadBytes(SaltBytes);
        Stream = reader.ReadString(StreamName.MaxBytes);
        Number = (long)reader.ReadVarInt(Frontier.MaxSize);
        Origin = (TimeOrigin)reader.ReadVarInt((ulong)TimeOrigin.FileZoneAssumed);
        SealedAfter = reader.ReadBoolean() ? new BlockId(reader.ReadUInt32(), reader.ReadHash256()) : null;
        Telemetry = bytes[reader.Position..];
        if (StreamName.Problem(Stream) is { } problem)
        {
            throw new InvalidDataException(problem);
        }
    }

    /// <summary>The stream's name.</summary>
    public string Stream { get; }

    /// <summary>Whether it is a <see cref="Statement"/>, and holds no readings.</summary>
    public bool IsStatement => Stream == Statement.StreamName;

    /// <summary>The batch's place in its stream. In each log, a stream's batches are numbered from 0 without a gap.</summary>
    public long Number { get; }

    /// <summary>Where the times of the rows came from.</summary>
    public TimeOrigin Origin { get; }

    /// <summary>The newest block that the device had verified, if any. Nobody could have known its hash any earlier.</summary>
    public BlockId? SealedAfter { get; }

    /// <summary>The whole batch, as it is hashed, stored and published.</summary>
    public ReadOnlyMemory<byte> Bytes { get; }

    /// <summary>The batch's hash in the log.</summary>
    public Hash256 LeafHash => leafHash ??= MerkleTree.LeafHash(Bytes.Span);

    internal ReadOnlyMemory<byte> Telemetry { get; }

    /// <summary>Reads a batch, such as one published over MQTT. This checks its form, not where it came from.</summary>
    /// <exception cref="InvalidDataException">The bytes are not a batch.</exception>
    public static Batch Parse(ReadOnlyMemory<byte> bytes) => new(bytes);

    /// <summary>A reader over the batch's channels and rows.</summary>
    public TelemetryReader ReadRows() => new(Telemetry);

    internal static Batch Seal(string stream, long number, PackedRows rows, BlockId? sealedAfter, byte[]? salt = null) => new(WireWriter.ToArray(writer =>
    {
        Tag.Write(writer);
        writer.WriteBytes(salt ?? RandomNumberGenerator.GetBytes(SaltBytes));
        writer.WriteString(stream);
        writer.WriteVarInt((ulong)number);
        writer.WriteVarInt((ulong)rows.Origin);
        writer.WriteBoolean(sealedAfter is not null);
        if (sealedAfter is { } block)
        {
            writer.WriteUInt32(block.Index);
            writer.WriteHash256(block.Hash);
        }

        writer.WriteBytes(rows.Telemetry.Span);
    }));

    /// <summary>Decodes every row, which shows that the batch is well formed, and says how many there are and when.</summary>
    internal RowSpan Measure()
    {
        TelemetryReader reader = ReadRows();
        RowSpan span = default;
        Span<long> times = stackalloc long[128];
        while (span.Rows <= MaxRows && reader.ReadColumns(times, [], []) is > 0 and int rows)
        {
            foreach (long time in times[..rows])
            {
                span = span.With(time * reader.Unit.Nanos());
            }
        }

        return span.Rows is > 0 and <= MaxRows && reader.IsComplete
            ? span
            : throw new InvalidDataException($"Batch {Number} does not hold from 1 to {MaxRows} rows followed by an end mark.");
    }
}
