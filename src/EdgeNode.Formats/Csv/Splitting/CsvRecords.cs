using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EdgeNode.Formats.Csv;

/// <summary>Splits a file into rows and cells (RFC 4180, with any line ending), in place in one buffer.</summary>
internal sealed class CsvRecords(CsvFile file, byte delimiter)
{
    private const int ReadBytes = 1 << 16;
    private const int Incomplete = -1;
    private const byte Quote = (byte)'"';

    // Beyond the data there is room for a line feed that stops every scan, and for one vector's overreach.
    private const int SpareBytes = 32;

    // There is room for such a line at first, since a file is opened several times and few have longer ones.
    private const int UsualLineBytes = 4 << 10;
    private const int UsualColumns = 64;

    private (int Start, int Length)[] cells = new (int, int)[UsualColumns];
    private byte[] buffer = GC.AllocateUninitializedArray<byte>(UsualLineBytes + ReadBytes + SpareBytes);
    private int position;
    private int end;
    private long fileOffset;
    private long nextLine = file.FirstLine;
    private bool exhausted;

    /// <summary>The line on which the row begins, from 1.</summary>
    public long Line { get; private set; }

    public int Count { get; private set; }

    public long BytesRead => fileOffset - (end - position);

    /// <summary>Whether the file ends in this row without a line end.</summary>
    public bool Unterminated { get; private set; }

    /// <summary>A cell without its quotes. One beyond the row's end is empty.</summary>
    public ReadOnlySpan<byte> this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => index < Count ? buffer.AsSpan(cells[index].Start, cells[index].Length) : default;
    }

    public string Text(int index) => file.Decode(this[index], Line);

    public bool Read()
    {
        Line = nextLine;
        while (position < end || !exhausted)
        {
            int stop = position < end ? Split() : Incomplete;
            if (stop != Incomplete)
            {
                if (stop - position > CsvLimits.MaxCellBytes)
                {
                    CheckLengths(stop);
                }

                Unterminated = stop == end;
                position = Math.Min(end, stop + (buffer[stop] == '\r' && buffer[stop + 1] == '\n' ? 2 : 1));
                nextLine++;
                return true;
            }

            Refill();
        }

        return false;
    }

    /// <summary>Finds the cells of a row that has no quotes, 16 bytes at a time, and returns where the row ends.</summary>
    private int Split()
    {
        byte[] bytes = buffer;
        (int Start, int Length)[] found = cells;
        var delimiters = Vector128.Create(delimiter);
        int start = position;
        int count = 0;
        for (int at = start; ; at += Vector128<byte>.Count)
        {
            var block = Vector128.Create(bytes, at);
            uint marks = Vector128.Equals(block, delimiters).ExtractMostSignificantBits();
            uint stops = (Vector128.Equals(block, Vector128.Create((byte)'\n')) | Vector128.Equals(block, Vector128.Create((byte)'\r'))
                | Vector128.Equals(block, Vector128.Create(Quote))).ExtractMostSignificantBits();
            uint firstStop = stops & (0 - stops);
            for (marks = (marks & (firstStop - 1)) | firstStop; marks != 0; marks &= marks - 1)
            {
                int next = at + BitOperations.TrailingZeroCount(marks);
                if ((uint)count >= (uint)found.Length)
                {
                    found = GrowCells();
                }

                found[count++] = (start, next - start);
                start = next + 1;
            }

            if (stops != 0)
            {
                Count = count;
                return bytes[start - 1] == Quote ? SplitQuoted() : IsWhole(start - 1) ? start - 1 : Incomplete;
            }
        }
    }

    private int SplitQuoted()
    {
        int count = 0;
        int lines = 0;
        bool escapes = false;
        for (int at = position; ; at++)
        {
            int start = at;
            int length = -1;
            while (buffer[at] == ' ' && delimiter != ' ')
            {
                at++;
            }

            if (buffer[at] == Quote)
            {
                int close = FindClosingQuote(at + 1, ref escapes);
                if (close == Incomplete)
                {
                    return exhausted ? throw Unclosed() : Incomplete;
                }

                (start, length, at) = (at + 1, close - at - 1, close + 1);
                lines += buffer.AsSpan(start, length).Count((byte)'\n');
            }

            int rest = buffer.AsSpan(at).IndexOfAny(delimiter, (byte)'\n', (byte)'\r');
            if (length >= 0 && buffer.AsSpan(at, rest).ContainsAnyExcept((byte)' '))
            {
                // Text follows the closing quote, so the quotes are part of the cell. Across lines that would swallow rows.
                (start, length) = lines == 0 ? (start - 1, -1) : throw Unclosed();
            }

            at += rest;
            if (count == cells.Length)
            {
                GrowCells();
            }

            cells[count++] = (start, length < 0 ? at - start : length);
            if (buffer[at] != delimiter)
            {
                return IsWhole(at) ? Finish(at) : Incomplete;
            }
        }

        int Finish(int stop)
        {
            (Count, nextLine) = (count, nextLine + lines);
            for (int i = 0; escapes && i < count; i++)
            {
                cells[i].Length = Unescape(buffer.AsSpan(cells[i].Start, cells[i].Length));
            }

            return stop;
        }
    }

    private int FindClosingQuote(int from, ref bool escapes)
    {
        while (buffer.AsSpan(from, end - from).IndexOf(Quote) is >= 0 and int offset)
        {
            if (buffer[from + offset + 1] != Quote)
            {
                return from + offset;
            }

            escapes = true;
            from += offset + 2;
        }

        return Incomplete;
    }

    private static int Unescape(Span<byte> cell)
    {
        int length = 0;
        for (int i = 0; i < cell.Length; i++)
        {
            cell[length++] = cell[i];
            i += cell[i..] is [Quote, Quote, ..] ? 1 : 0;
        }

        return length;
    }

    // A carriage return in the last byte may be half of a line end.
    private bool IsWhole(int stop) => exhausted || stop < end - 1;

    private void Refill()
    {
        int kept = end - position;
        if (kept > CsvLimits.MaxLineBytes)
        {
            throw TooLong();
        }

        ReadOnlySpan<byte> unread = buffer.AsSpan(position, kept);
        if (kept + ReadBytes + SpareBytes > buffer.Length)
        {
            buffer = GC.AllocateUninitializedArray<byte>(CsvLimits.MaxLineBytes + ReadBytes + SpareBytes);
        }

        unread.CopyTo(buffer);
        int count = file.Read(buffer.AsSpan(kept, ReadBytes), fileOffset);
        (position, end) = (0, kept + count);
        fileOffset += count;
        exhausted = count == 0;
        buffer[end] = (byte)'\n';
    }

    private (int Start, int Length)[] GrowCells()
    {
        if (cells.Length == CsvLimits.MaxColumns)
        {
            throw new FormatException($"Line {Line} has more than the limit of {CsvLimits.MaxColumns} columns. Split the file.");
        }

        Array.Resize(ref cells, CsvLimits.MaxColumns);
        return cells;
    }

    private void CheckLengths(int stop)
    {
        if (stop - position > CsvLimits.MaxLineBytes)
        {
            throw TooLong();
        }

        for (int i = 0; i < Count; i++)
        {
            if (cells[i].Length > CsvLimits.MaxCellBytes)
            {
                throw new FormatException($"Line {Line}: cell {i + 1} is longer than the limit of {CsvLimits.MaxCellBytes} bytes. Is this a CSV file?");
            }
        }
    }

    private FormatException TooLong() =>
        new($"Line {Line} is longer than the limit of {CsvLimits.MaxLineBytes} bytes. Is this a CSV file, and is every quote closed?");

    private FormatException Unclosed() => new($"Line {Line}: a quote is opened and not closed. Close it or remove it.");
}
