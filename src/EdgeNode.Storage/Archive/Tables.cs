using System.Buffers.Binary;
using System.Text;
using EdgeNode.Chain;
using EdgeNode.Proofs;
using EdgeNode.Storage.Database;

namespace EdgeNode.Storage.Archive;

/// <summary>The tables of a volume and their keys. Numbers in keys are big-endian, so that keys sort by them.</summary>
internal static class Tables
{
    /// <summary>Name: a value that some part of the node keeps.</summary>
    public const string State = "state";

    /// <summary>Log: its <see cref="LogEntry"/>.</summary>
    public const string Logs = "logs";

    /// <summary>Log, stream: its <see cref="StreamEntry"/>.</summary>
    public const string Streams = "streams";

    /// <summary>Log, stream, 0, number / 128: an <see cref="IndexRow"/>.</summary>
    public const string Index = "index";

    /// <summary>Log, last position: a <see cref="BatchRun"/>.</summary>
    public const string Runs = "runs";

    /// <summary>Only 0.1.0 wrote this table and the next three. Log, stream, 0, number / 64: the <see cref="BatchEntry"/> of up to 64 batches.</summary>
    public const string Entries = "entries";

    /// <summary>Log, position: the batch.</summary>
    public const string Batches = "batches";

    /// <summary>Log, position: the nodes that this leaf completed, by level.</summary>
    public const string Nodes = "nodes";

    /// <summary>Log, position: the frontier at which an <see cref="Extent"/> begins, so that it needs no earlier volume.</summary>
    public const string Starts = "starts";

    /// <summary>Log, network magic, size: a head, its path and its transaction's id.</summary>
    public const string Receipts = "receipts";

    /// <summary>Transaction id: the anchor, which a gateway's many receipts share.</summary>
    public const string Anchors = "anchors";

    /// <summary>Script hash: the validators' script, which a volume's anchors leave out.</summary>
    public const string Scripts = "scripts";

    /// <summary>Log, kind of row: its <see cref="LogTrees"/>, each stream's <see cref="TreeState"/>, its declarations, and the rows of <see cref="TreeChunks"/> that a repair has restored.</summary>
    public const string Trees = "trees";

    /// <summary>Log, kind of row, tree: each <see cref="TreeChunk"/>, and the cover with which the tree entered this volume.</summary>
    public const string TreeChunks = "treechunks";

    public const int LogKeyBytes = Hash160.Size + LogId.RandomBytes;

    /// <summary>The tables that hold the present. Each new volume starts with a copy of them.</summary>
    public static IReadOnlyList<string> Live { get; } = [State, Logs, Streams, Trees];

    public static byte[] Key(string name) => Encoding.UTF8.GetBytes(name);

    public static byte[] Key(LogId log) => WireWriter.ToArray(log.Write);

    public static byte[] Key(LogId log, string stream) => [.. Key(log), .. Key(stream)];

    public static byte[] Key(LogId log, long number) => Key(Key(log), number);

    public static byte[] Key(byte[] prefix, long number)
    {
        byte[] key = [.. prefix, .. stackalloc byte[sizeof(long)]];
        BinaryPrimitives.WriteInt64BigEndian(key.AsSpan(prefix.Length), number);
        return key;
    }

    public static LogId LogOf(byte[] key) => WireReader.Whole(key.AsSpan(0, LogKeyBytes), LogId.Read, "key");

    public static long NumberOf(byte[] key) => BinaryPrimitives.ReadInt64BigEndian(key.AsSpan(^sizeof(long)));

    /// <summary>The table of a row whose volume has lost its list of tables. Those of 0.1.0 are known by their form, where they matter.</summary>
    public static string? Recognize(string field, Row row)
    {
        bool isAtPosition = row.Key.Length == LogKeyBytes + sizeof(long);
        int nodes = isAtPosition ? System.Numerics.BitOperations.TrailingZeroCount(~NumberOf(row.Key)) + 1 : 0;
        return field != "v" ? field
            : isAtPosition && row.Value.AsSpan().StartsWith("ENBT"u8) ? Batches
            : isAtPosition && row.Value.Length == 1 + (nodes * Hash256.Size) && row.Value[0] == nodes ? Nodes
            : isAtPosition ? Starts
            : row.Value.AsSpan().StartsWith("ENHD"u8) ? Receipts
            : row.Key.Length == Hash256.Size ? Anchors
            : null;
    }

    /// <summary>Decodes a stored value. One that does not decode is damage, not bad input.</summary>
    public static T Decode<T>(byte[] value, WireRead<T> read)
    {
        try
        {
            return WireReader.Whole(value, read, "stored value");
        }
        catch (InvalidDataException error)
        {
            throw new DamageException($"A stored value cannot be read: {error.Message}", error);
        }
    }

    public static long ReadLong(this ref WireReader reader) => (long)reader.ReadVarInt(long.MaxValue);

    public static int ReadInt(this ref WireReader reader) => (int)reader.ReadVarInt(int.MaxValue);

    public static List<T> ReadAll<T>(this ref WireReader reader, WireRead<T> read) => [.. reader.ReadList(int.MaxValue, read)];

    public static void WriteLong(this WireWriter writer, long value) => writer.WriteVarInt(checked((ulong)value));
}
