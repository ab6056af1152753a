using System.Buffers;
using System.Buffers.Binary;
using System.IO.Compression;
using System.Security.Cryptography;
using EdgeNode.Chain;
using EdgeNode.Proofs;

namespace EdgeNode.Storage.Archive;

/// <summary>
/// Consecutive batches of a log, stored as one row: most often those of one seal. Deflate keeps once what they repeat, such as
/// channel names. Their salts and the log's nodes are computed, and the row needs no other to be read and checked.
/// <code>frontier before | root after | salt seed | is deflated | for each batch: length, is its salt computed, its other bytes</code>
/// </summary>
internal sealed class BatchRun(LogId log, Frontier before, byte[] saltSeed)
{
    public const int SeedBytes = 16;

    private const int MaxBatches = 256;
    private const int MaxBytes = 64 << 10;

    /// <summary>A batch of this size gets a run of its own: it would compress little better with others, and damage then costs only that batch.</summary>
    private const int LargeBatchBytes = 4 << 10;

    private readonly List<Batch> batches = [];
    private readonly List<List<Hash256>> nodes = [];
    private readonly Frontier after = before.Clone();

    public LogId Log => log;

    /// <summary>The log before the first batch.</summary>
    public Frontier Before => before;

    public long Start => before.Size;

    public long End => after.Size;

    /// <summary>The bytes of its batches.</summary>
    public int Bytes { get; private set; }

    /// <summary>Without the seed, which never leaves the store, this cannot be told from a random salt.</summary>
    public static byte[] Salt(byte[] seed, long position)
    {
        Span<byte> input = stackalloc byte[SeedBytes + sizeof(long)];
        seed.CopyTo(input);
        BinaryPrimitives.WriteInt64LittleEndian(input[SeedBytes..], position);
        return SHA256.HashData(input)[..Batch.SaltBytes];
    }

    /// <exception cref="DamageException">The row is not what was written.</exception>
    public static BatchRun Parse(LogId log, byte[] row) => Tables.Decode(row, (ref WireReader reader) =>
    {
        Frontier before = Frontier.Read(ref reader);
        Hash256 root = reader.ReadHash256();
        var run = new BatchRun(log, before, reader.ReadBytes(SeedBytes).ToArray());
        bool isDeflated = reader.ReadBoolean();
        ReadOnlySpan<byte> body = reader.ReadBytes(reader.Remaining);
        run.AddBatches(isDeflated ? Inflate(body.ToArray()) : body);
        return run.after.Root == root ? run : throw new InvalidDataException($"The batches from position {run.Start} of log {log} do not have the hash that the log holds for them.");
    });

    /// <summary>A row's first position, which its frontier begins with.</summary>
    public static long StartOf(byte[] row)
    {
        var reader = new WireReader(row);
        return reader.ReadLong();
    }

    public bool Holds(LogId id, long position) => id == log && position >= Start && position < End;

    public bool HasRoomFor(Batch batch) =>
        batches.Count < MaxBatches && Bytes + batch.Bytes.Length <= MaxBytes && Math.Max(batch.Bytes.Length, batches[0].Bytes.Length) < LargeBatchBytes;

    public Batch BatchAt(long position) => batches[(int)(position - Start)];

    /// <summary>The leaf's hash, then the ancestors that it completed.</summary>
    public List<Hash256> NodesAt(long position) => nodes[(int)(position - Start)];

    public void Add(Batch batch)
    {
        batches.Add(batch);
        nodes.Add(after.Append(batch.LeafHash));
        Bytes += batch.Bytes.Length;
    }

    public byte[] ToRow() => WireWriter.ToArray(writer =>
    {
        byte[] body = WireWriter.ToArray(WriteBatches);
        bool isDeflated = batches.Count > 1;
        before.Write(writer);
        writer.WriteHash256(after.Root);
        writer.WriteBytes(saltSeed);
        writer.WriteBoolean(isDeflated);
        writer.WriteBytes(isDeflated ? Deflate(body) : body);
    });

    private static byte[] Deflate(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var deflate = new DeflateStream(packed, CompressionLevel.SmallestSize))
        {
            deflate.Write(bytes);
        }

        return packed.ToArray();
    }

    private static ReadOnlySpan<byte> Inflate(byte[] packed)
    {
        using var inflate = new DeflateStream(new MemoryStream(packed), CompressionMode.Decompress);
        byte[] buffer = ArrayPool<byte>.Shared.Rent(MaxBytes + (4 * MaxBatches));
        byte[] bytes = buffer[..inflate.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false)];
        ArrayPool<byte>.Shared.Return(buffer);
        return bytes;
    }

    private void WriteBatches(WireWriter writer)
    {
        for (long position = Start; position < End; position++)
        {
            ReadOnlySpan<byte> bytes = BatchAt(position).Bytes.Span;

            // A gateway's copies have the salts of their devices.
            bool isComputed = bytes[Batch.SaltAt..].StartsWith(Salt(saltSeed, position));
            writer.WriteCount(bytes.Length);
            writer.WriteBoolean(isComputed);
            writer.WriteBytes(bytes[..Batch.SaltAt]);
            writer.WriteBytes(bytes[(Batch.SaltAt + (isComputed ? Batch.SaltBytes : 0))..]);
        }
    }

    private void AddBatches(ReadOnlySpan<byte> body)
    {
        for (var reader = new WireReader(body); !reader.AtEnd;)
        {
            int length = (int)reader.ReadVarInt(Batch.MaxBytes);
            byte[] salt = reader.ReadBoolean() ? Salt(saltSeed, End) : [];
            byte[] bytes = [.. reader.ReadBytes(Batch.SaltAt), .. salt, .. reader.ReadBytes(Math.Max(0, length - Batch.SaltAt - salt.Length))];
            Add(Batch.Parse(bytes));
        }
    }
}
