using System.Security.Cryptography;
using EdgeNode.Chain;
using EdgeNode.Proofs;
using EdgeNode.Storage.Archive;
using EdgeNode.Storage.Database;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Storage;

/// <summary>
/// A file's rows, packed and set down whole before any is sealed. One commit then decides the import, and a start after a
/// crash finishes it, so it is recorded whole or not at all in constant memory. Disposing an undecided one removes it.
/// </summary>
internal sealed class StagedImport : IDisposable
{
    private const string FilePrefix = "import-";

    private readonly IDisk disk;
    private readonly BlockFile file;
    private readonly IncrementalHash fingerprint = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);

    public StagedImport(IDisk disk, string stream)
    {
        this.disk = disk;
        Stream = stream;
        fingerprint.AppendData([.. Tables.Key(stream), 0]);
        file = new BlockFile(disk, FileName, Tag, _ => { });
    }

    public string FileName { get; } = FilePrefix + RandomNumberGenerator.GetHexString(16, lowercase: true);

    public string Stream { get; }

    public RowSpan Span { get; private set; }

    public int Batches => Pieces.Count;

    /// <summary>The times and the hash of each batch's rows.</summary>
    public List<(RowSpan Span, Hash256 Hash)> Pieces { get; } = [];

    public long Bytes => file.Length;

    /// <summary>Set once the store may have decided the import. The file is then the store's to remove.</summary>
    public bool IsHandedOver { get; set; }

    private static ReadOnlySpan<byte> Tag => "ENIM"u8;

    public static bool IsFileName(string name) => name.StartsWith(FilePrefix, StringComparison.Ordinal);

    /// <summary>Hands over a staged file's batches, and says whether there were no more.</summary>
    public static bool Read(IDisk disk, string fileName, Action<PackedRows> read)
    {
        using var file = new BlockFile(disk, fileName, Tag, block => read(PackedRows.Parse(block)));
        return file.IsWhole;
    }

    public void Add(PackedRows rows)
    {
        if (Batches == 0)
        {
            file.Clear();
        }

        fingerprint.AppendData(rows.Telemetry.Span);
        file.AppendUnsynced(rows.ToBytes());
        Pieces.Add((rows.Span, Hash256.Of(rows.Telemetry.Span)));
        Span = Span.With(rows.Span);
    }

    /// <summary>Makes the file durable, and returns the hash of the stream's name and rows, by which a repeat is known.</summary>
    public Hash256 Finish()
    {
        file.Sync();
        return new Hash256(fingerprint.GetCurrentHash());
    }

    public void Dispose()
    {
        file.Dispose();
        fingerprint.Dispose();
        if (!IsHandedOver)
        {
            disk.Delete(FileName);
        }
    }
}
