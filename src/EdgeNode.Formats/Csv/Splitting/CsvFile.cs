using System.Buffers;
using System.Text;
using System.Text.Unicode;
using Microsoft.Win32.SafeHandles;

namespace EdgeNode.Formats.Csv;

internal sealed record TextLine(long Number, string Text);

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

    public byte Delimiter { get; set; }

    /// <summary>What the user's file is, if another reader has rewritten it as CSV.</summary>
    public string? Kind { get; private init; }

    /// <summary>The number of the first line.</summary>
    public long FirstLine { get; private init; } = 1;

    private static Encoding Western => field ??= CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>Takes over the stream.</summary>
    public static FileStream Seekable(Stream input) => input is FileStream { CanSeek: true, Length: > 0 } seekable ? seekable : Spool(input);

    /// <summary>Takes over a scratch file of UTF-8 with commas.</summary>
    public static CsvFile Rewritten(FileStream scratch, string kind, long firstLine, CsvFile? source) => new(scratch, 0, source?.EncodingName ?? "UTF-8")
    {
        Delimiter = (byte)',',
        Kind = kind,
        FirstLine = firstLine,
        AssumedCodePage = source?.AssumedCodePage ?? false,
    };

    /// <summary>Takes over the file.</summary>
    public static CsvFile Open(FileStream file, string? encodingName)
    {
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

    /// <summary>The lines, with any line ending.</summary>
    public IEnumerable<TextLine> Lines()
    {
        byte[] block = new byte[HeadBytes];
        var line = new ArrayBufferWriter<byte>();
        (long number, long offset, byte previous) = (FirstLine, 0, 0);
        for (int count; (count = Read(block, offset)) > 0; offset += count)
        {
            for (int i = 0; i < count; previous = block[i++])
            {
                if (block[i] is not ((byte)'\r' or (byte)'\n'))
                {
                    line.Write(line.WrittenCount < CsvLimits.MaxLineBytes ? block.AsSpan(i, 1)
                        : throw new FormatException($"Line {number} is longer than the limit of {CsvLimits.MaxLineBytes} bytes. Is this a file of readings?"));
                }
                else if (block[i] == '\r' || previous != '\r')
                {
                    yield return TakeLine(number++, line);
                }
            }
        }

        if (line.WrittenCount > 0)
        {
            yield return TakeLine(number, line);
        }
    }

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

    private TextLine TakeLine(long number, ArrayBufferWriter<byte> line)
    {
        char[] text = new char[line.WrittenCount];
        int length = Decode(line.WrittenSpan, text, number);
        line.ResetWrittenCount();
        return new TextLine(number, new string(text, 0, length));
    }

    private static (Encoding? Encoding, int MarkBytes) Detect(ReadOnlySpan<byte> head, string? name) => head switch
    {
        [0xEF, 0xBB, 0xBF, ..] => (null, 3),
        [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
        [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
        [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
        [(byte)'%', (byte)'P', (byte)'D', (byte)'F', ..] => throw new FormatException("This is a PDF file. Export the readings as CSV or as a workbook."),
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
