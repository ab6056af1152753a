using System.Formats.Tar;
using System.Security.Cryptography;
using System.Text;
using EdgeNode.Core;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Cli.Setup;

/// <summary>
/// A backup is a tar file: an entry with the tag and version, the data folder's files, and last their SHA-256 sums as
/// <c>sha256sum</c> writes them, by which a cut or changed backup is known.
/// </summary>
internal static class BackupFile
{
    private const string TagName = "EDGENODE-BACKUP";
    private const string Tag = "ENBK 1\n";
    private const string SumsName = "SHA256SUMS";
    private const int MaxFiles = 200_000;
    private const int MaxNameBytes = 100;
    private const int TarBlockBytes = 512;

    /// <summary>Whether a path can be in a backup: a plain name, alone or in the store's folder.</summary>
    public static bool Takes(string path)
    {
        const string InStore = DataFolder.StoreName + "/";
        string name = path.StartsWith(InStore, StringComparison.Ordinal) ? path[InStore.Length..] : path;
        bool isReserved = name is "" or "." or ".." or TagName or SumsName or DataFolder.StoreName;
        return !isReserved && !name.Any(c => c is '/' or '\\' || char.IsControl(c)) && Encoding.UTF8.GetByteCount(path) < MaxNameBytes;
    }

    /// <summary>Writes the files, opening one at a time, and returns how many bytes they have.</summary>
    public static long Write(Stream output, IEnumerable<(string Path, Func<Stream> Open)> files)
    {
        using var tar = new TarWriter(output, TarEntryFormat.Ustar, leaveOpen: true);
        void Add(string path, Stream content) => tar.WriteEntry(new UstarTarEntry(TarEntryType.RegularFile, path) { DataStream = content, Mode = DurableFiles.OwnerOnly });

        Add(TagName, new MemoryStream(Encoding.ASCII.GetBytes(Tag)));
        var sums = new StringBuilder();
        long bytes = 0;
        foreach ((string path, Func<Stream> open) in files)
        {
            using Stream content = open();
            sums.Append(SumLine(content, path));
            bytes += content.Length;
            content.Position = 0;
            Add(path, content);
        }

        Add(SumsName, new MemoryStream(Encoding.UTF8.GetBytes(sums.ToString())));
        return bytes;
    }

    /// <summary>Unpacks a backup into an empty folder, durably.</summary>
    /// <exception cref="FormatException">It is not a whole backup. The folder then holds a part of it.</exception>
    public static void Extract(Stream input, string name, string folder)
    {
        var notWhole = new FormatException($"{name} is not a whole EdgeNode backup: it is another kind of file, or was cut or changed. Nothing was restored.");
        try
        {
            // The reader would take in a header's extension of any size, so the first entry is looked at before it starts.
            byte[] first = new byte[2 * TarBlockBytes];
            input.ReadExactly(first);
            if (!first.AsSpan().StartsWith(Encoding.ASCII.GetBytes(TagName + '\0')) || !first.AsSpan(TarBlockBytes).StartsWith(Encoding.ASCII.GetBytes(Tag)))
            {
                throw first.AsSpan(TarBlockBytes).StartsWith("ENBK "u8) ? new NewerFormatException(name) : notWhole;
            }

            using var tar = new TarReader(input, leaveOpen: true);
            if (!TryExtractFiles(tar, folder))
            {
                throw notWhole;
            }
        }
        catch (Exception error) when (error is EndOfStreamException or InvalidDataException or NotSupportedException or OverflowException or ArgumentException)
        {
            throw notWhole;
        }
    }

    private static bool TryExtractFiles(TarReader tar, string folder)
    {
        DurableFiles.CreateFolder(Path.Combine(folder, DataFolder.StoreName));
        var sums = new StringBuilder();
        for (int count = 0; count < MaxFiles && tar.GetNextEntry() is { EntryType: TarEntryType.RegularFile } entry; count++)
        {
            string path = Path.Combine(folder, entry.Name);
            if (entry.Name == SumsName)
            {
                return SHA256.HashData(entry.DataStream ?? Stream.Null).AsSpan().SequenceEqual(SHA256.HashData(Encoding.UTF8.GetBytes(sums.ToString())));
            }

            if (!Takes(entry.Name) || File.Exists(path))
            {
                return false;
            }

            DurableFiles.Write(path, overwrite: false, file => entry.DataStream?.CopyTo(file), DurableFiles.OwnerOnly);
            using FileStream written = File.OpenRead(path);
            sums.Append(SumLine(written, entry.Name));
        }

        return false;
    }

    private static string SumLine(Stream content, string path) => $"{Convert.ToHexStringLower(SHA256.HashData(content))}  {path}\n";
}
