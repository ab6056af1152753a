using System.Text;
using System.Text.Unicode;
using Microsoft.Win32.SafeHandles;

namespace EdgeNode.Formats.Csv;

/// <summary>
/// A file's bytes in an encoding that extends ASCII, readable any number of times. A pipe, UTF-16 and a named code page are
/// first copied to a scratch file.
/// </summary>
internal sealed class CsvFile : IDisposable
{
    private const int HeadBytes = 4096;
    private readonly FileStream stream;
    private readonly SafeFileHandle handle;
    private readonly long start;

    private CsvFile(FileStream stream, long start, string encodingName)
    {
        (this.stream, this.start, EncodingName) = (stream, start, encodingName);
        handle = stream.SafeFileHandle;
        Length = stream.Length - start;
    }

    /// <summary>The length when it was opened: what a logger appends later is not read.</summary>
    public long Length { get; }

    public string EncodingName { get; private set; }

    /// <summary>Whether some text was not UTF-8 and was read as Windows-1252.</summary>
    public bool AssumedCodePage { get; private set; }

    private static Encoding Western => field ??= CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>Takes over the stream.</summary>
    public static CsvFile Open(Stream input, string? encodingName)
    {
        FileStream file = input is FileStream { CanSeek: true, Length: > 0 } seekable ? seekable : Spool(input);
        try
        {
            byte[] head = new byte[HeadBytes];
            (Encoding? encoding, int mark) = Detect(head.AsSpan(0, RandomAccess.Read(file.SafeFileHandle, head, 0)), encodingName);
            if (encoding is null or UTF8Encoding)
            {
                return new CsvFile(file, mark, "UTF-8");
            }

            file.Position = mark;
            return new CsvFile(Spool(Encoding.CreateTranscodingStream(file, encoding, Encoding.UTF8)), 0, encoding.WebName.ToUpperInvariant());
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public int Read(Span<byte> into, long offset) =>
        RandomAccess.Read(handle, into[..(int)Math.Min(into.Length, Length - offset)], start + offset);

    /// <summary>Decodes a cell. Only names and texts depend on the code page, so it is settled cell by cell.</summary>
    public int Decode(ReadOnlySpan<byte> cell, Span<char> into, long line)
    {
        if (Utf8.IsValid(cell))
        {
            return Encoding.UTF8.GetChars(cell, into);
        }

        // Western words have single accented letters. A run of them is another script, which 1252 would garble.
        const int ForeignRun = 4;
        int run = 0;
        foreach (byte next in cell)
        {
            run = next >= 0x80 ? run + 1 : 0;
            if (run == ForeignRun)
            {
                throw new FormatException(
                    $"Line {line}: the text is neither UTF-8 nor Western European. Name its code page, as in --encoding windows-1251.");
            }
        }

        (AssumedCodePage, EncodingName) = (true, "Windows-1252");
        return Western.GetChars(cell, into);
    }

    public string Decode(ReadOnlySpan<byte> cell, long line)
    {
        Span<char> text = stackalloc char[cell.Length];
        return text[..Decode(cell, text, line)].Trim().ToString();
    }

    public void Dispose() => stream.Dispose();

    private static (Encoding? Encoding, int MarkBytes) Detect(ReadOnlySpan<byte> head, string? name) => head switch
    {
        [0xEF, 0xBB, 0xBF, ..] => (null, 3),
        [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
        [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
        [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
        [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] =>
            throw new FormatException("This is a workbook or an archive, not a CSV file. Open it and save the sheet as CSV."),
        [0x1F, 0x8B, ..] => throw new FormatException("This file is compressed. Pipe it in: zcat FILE | edgenode import - --stream NAME"),
        _ when name is not null => (Find(name), 0),
        [> 0, 0, > 0, 0, > 0, 0, ..] => (Encoding.Unicode, 0),
        [0, > 0, 0, > 0, 0, > 0, ..] => (Encoding.BigEndianUnicode, 0),
        _ when head.Contains((byte)0) => throw new FormatException("This is not a text file: it holds zero bytes. Export the readings as CSV."),
        _ => (null, 0),
    };

    private static Encoding Find(string name)
    {
        string bare = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
        try
        {
            return int.TryParse(bare, out int page)
                ? CodePagesEncodingProvider.Instance.GetEncoding(page) ?? Encoding.GetEncoding(page)
                : CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name.Replace("utf8", "utf-8").Replace("latin-1", "latin1"));
        }
        catch (Exception unknown) when (unknown is ArgumentException or NotSupportedException)
        {
            throw new FormatException($"--encoding: {Notices.Quote(name)} is not known. Examples: utf-8, utf-16, windows-1250, shift_jis.");
        }
    }

    private static FileStream Spool(Stream input)
    {
        using Stream source = input;
        FileStream copy = ScratchFile.Create();
        try
        {
            // An endless line is cut off once it is certain to be refused, even in four bytes a character.
            byte[] buffer = new byte[1 << 16];
            for (int lineBytes = 0, count; lineBytes <= 8 * CsvLimits.MaxLineBytes && (count = source.Read(buffer)) > 0;)
            {
                copy.Write(buffer, 0, count);
                lineBytes = buffer.AsSpan(0, count).ContainsAny((byte)'\n', (byte)'\r') ? 0 : lineBytes + count;
            }

            copy.Flush();
            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }
}
