using System.Runtime.CompilerServices;
using System.Text;
using EdgeNode.Codec;

namespace EdgeNode.Formats.Csv;

/// <summary>Turns the cells of one channel into values.</summary>
internal sealed class ColumnReader
{
    private readonly ColumnContext context;
    private readonly CellKind kind;
    private readonly int? decimals;
    private readonly bool altersNumbers;
    private readonly bool isIdentifier;
    private readonly bool keepsText;
    private readonly string? unitInCells;
    private readonly string name;
    private byte mark;
    private Sentinels sentinels;
    private Notice? missingWords, droppedSentinels, keptSentinels, strayTexts, groupedNumbers;

    /// <param name="context">The file.</param>
    /// <param name="column">The column, from 0.</param>
    /// <param name="channel">The channel that it fills.</param>
    /// <param name="firstCells">The channel's cells among the first rows.</param>
    public ColumnReader(ColumnContext context, int column, Channel channel, string[] firstCells)
    {
        this.context = context;
        Column = column;
        kind = context.Table.Kind(column);
        mark = context.Marks.Of(column);
        name = Notices.Quote(channel.Name);
        IReadOnlyDictionary<string, int> precision = context.Options.Precision;
        decimals = precision.TryGetValue(channel.Name, out int places) || precision.TryGetValue("", out places) ? places : null;
        isIdentifier = context.Table.Headings[column].NamesIdentifier && firstCells.All(cell => !cell.AsSpan().ContainsAny('.', ','));
        bool isOnePaddedCode = channel.Unit.Length == 0 && firstCells is [{ Length: > 4 } code, _, ..] && HasLeadingZero(code) && code.Trim('0').Length > 0 && firstCells.All(code.Equals);
        keepsText = isOnePaddedCode || (isIdentifier && firstCells.Any(cell => HasLeadingZero(cell) || (cell.Length >= 8 && cell.AsSpan().ContainsAny('e', 'E'))));
        altersNumbers = decimals is not null || context.MissingNumbers.Length > 0 || isIdentifier || keepsText;
        if (!keepsText)
        {
            NoteDoubts(firstCells);
        }

        string?[] units = [.. firstCells.Select(NumberText.UnitAfterNumber).Where(unit => unit is not null)];
        bool oneUnit = units.Length * 2 > firstCells.Length && units.All(unit => unit == units[0]) && (channel.Unit == "" || channel.Unit == units[0]);
        unitInCells = oneUnit ? units[0] : null;
        Channel = channel with { Unit = unitInCells ?? channel.Unit };

        foreach (string cell in firstCells.Where(cell => cell.StartsWith('-')))
        {
            if (TryReadNumber(Encoding.UTF8.GetBytes(cell), mark == 0 ? NumberText.Point : mark, out Value number))
            {
                sentinels.Observe(number, out _);
            }
        }

        sentinels.ForgetDropped();
    }

    public int Column { get; }

    public Channel Channel { get; }

    /// <summary>Reads a cell. A plain number of up to 18 digits takes one pass and no call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Read(ReadOnlySpan<byte> cell, long line, ref Value value)
    {
        int sign = cell is [(byte)'-', ..] ? 1 : 0;
        int markAt = cell.Length;
        long digits = 0;
        int i = sign;
        for (; (uint)i < (uint)cell.Length; i++)
        {
            uint digit = (uint)(cell[i] - '0');
            if (digit <= 9)
            {
                digits = (digits * 10) + digit;
            }
            else if (cell[i] == mark && markAt == cell.Length && mark != 0)
            {
                markAt = i;
            }
            else
            {
                break;
            }
        }

        if (i == cell.Length && markAt > sign && i <= Powers.MaxExponent && !altersNumbers && (sign == 0 || (digits != 0 && markAt < 4)))
        {
            Value.SetNumber(ref value, Form.Number + Math.Max(i - markAt - 1, 0), sign == 0 ? digits : -digits);
        }
        else
        {
            value = cell.IsEmpty ? default : ReadAny(CellText.Trim(cell), line);
        }
    }

    private static bool HasLeadingZero(string cell) => cell is ['0', _, ..] && cell.All(char.IsAsciiDigit);

    /// <summary>Tells of numbers that may be something else. They are kept, since only the user can know.</summary>
    private void NoteDoubts(string[] firstCells)
    {
        if (Array.Find(firstCells, cell => cell.Length > 4 && HasLeadingZero(cell)) is { } padded)
        {
            context.Notices.Add($"{padded} in {name} is read as a number, without its leading zeros. Under a heading that ends in 'ID' it keeps them.");
        }

        if (kind == CellKind.Number && context.MissingNumbers.Length == 0 && Sentinels.Suspect(firstCells) is { } suspect)
        {
            context.Notices.Add($"{suspect} in {name} is far from all other values, and is kept as a number. If it marks a missing one, give --missing {suspect}.");
        }
    }

    private Value ReadAny(ReadOnlySpan<byte> cell, long line)
    {
        if ((keepsText || (isIdentifier && cell is [(byte)'0', >= (byte)'0' and <= (byte)'9', ..] && !cell.ContainsAny(NumberText.Point, NumberText.Comma))) && NumberText.IsNumber(cell)
            && !IsNamedMissing(Encoding.UTF8.GetString(cell)))
        {
            return Text(context.File.Decode(cell, line), line);
        }

        if (TryReadNumber(cell, line, out Value number))
        {
            return DropOrRound(number, line);
        }

        ReadOnlySpan<char> text = context.Chars.AsSpan(0, context.File.Decode(cell, context.Chars, line)).Trim();
        if (text.IsEmpty)
        {
            return default;
        }

        if (IsNamedMissing(text) || CellText.MeansMissing(text, amongTexts: kind == CellKind.Text))
        {
            (missingWords ??= context.Notices.Tally($"Cells such as {Notices.Quote(text.ToString())} are taken as missing")).Note(line);
            return default;
        }

        if (CellText.AsBoolean(text) is { } boolean)
        {
            return Value.FromBoolean(boolean);
        }

        if (text is CellText.FailedRead)
        {
            return Value.Failed;
        }

        return CellText.TryUnescape(text, out ReadOnlySpan<char> literal) ? Text(literal, line)
            : TryReadNumberInText(text, line, out number) ? DropOrRound(number, line)
            : StrayText(text, cell, line);
    }

    private bool TryReadNumber(ReadOnlySpan<byte> cell, long line, out Value number)
    {
        if (mark == 0 && cell.ContainsAny(NumberText.Point, NumberText.Comma) && NumberText.IsNumber(cell))
        {
            mark = context.Marks.Settle(cell, Column, line);
        }

        bool read = TryReadNumber(cell, mark == 0 ? NumberText.Point : mark, out number);
        if (read && cell.Contains(mark == NumberText.Comma ? NumberText.Point : NumberText.Comma))
        {
            (groupedNumbers ??= context.Notices.Tally($"{name} has thousands separators: {context.File.Decode(cell, line)} is read as {number}")).Note(line);
        }

        return read;
    }

    private static bool TryReadNumber(ReadOnlySpan<byte> cell, byte mark, out Value number)
    {
        Span<byte> plain = stackalloc byte[NumberText.MaxLength + 1];
        return (mark == NumberText.Point && Value.TryParseNumber(cell, out number))
            || Value.TryParseNumber(plain[..NumberText.Normalize(cell, mark, plain)], out number);
    }

    /// <summary>A number with its unit behind it, with odd spaces around it, or in full-width digits.</summary>
    private bool TryReadNumberInText(ReadOnlySpan<char> text, long line, out Value number)
    {
        number = default;
        string unit = unitInCells ?? Channel.Unit;
        text = text.EndsWith(unit, StringComparison.Ordinal) ? text[..^unit.Length].TrimEnd() : text;
        if (kind == CellKind.Text || text.Length > NumberText.MaxLength)
        {
            return false;
        }

        Span<byte> narrow = stackalloc byte[NumberText.MaxLength];
        for (int i = 0; i < text.Length; i++)
        {
            narrow[i] = text[i] switch
            {
                >= '＋' and <= '９' => (byte)(text[i] - '０' + '0'),
                '−' or '–' => (byte)'-',
                '\u00A0' or '\u202F' => (byte)' ',
                _ => (byte)Math.Min(text[i], '~'),
            };
        }

        return TryReadNumber(narrow[..text.Length], line, out number);
    }

    /// <summary>Gives no value for a number that marks a missing one, and rounds any other as the user asked.</summary>
    private Value DropOrRound(Value number, long line)
    {
        foreach (Value missing in context.MissingNumbers)
        {
            if (Value.CompareNumbers(number, missing) == 0)
            {
                (missingWords ??= context.Notices.Tally($"Cells such as '{number}' are taken as missing")).Note(line);
                return default;
            }
        }

        if (number.Mantissa < 0 && !context.Options.KeepSentinels && sentinels.Observe(number, out bool isMissing))
        {
            if (isMissing)
            {
                (droppedSentinels ??= context.Notices.Tally($"{number} is taken as missing", "--keep-sentinels keeps it as a number.")).Note(line);
                return default;
            }

            (keptSentinels ??= context.Notices.Tally(
                $"{number} in {name} is kept as a number, because other values are near it", $"--missing {number} takes it as missing.")).Note(line);
        }

        return sentinels.IsContradicted && context.MissingNumbers.Length == 0
            ? throw new FormatException($"Line {line}: {name} reaches {number}, so the -999... above it may be a reading and not a mark for a missing "
                + "one. Give --keep-sentinels if it is a reading, or name the mark with --missing.")
            : decimals is { } places ? number.Round(places) : number;
    }

    private Value StrayText(ReadOnlySpan<char> text, ReadOnlySpan<byte> cell, long line)
    {
        if (kind is CellKind.Number or CellKind.Empty && (NumberText.IsNumber(cell) || (kind == CellKind.Number && text.Trim("0123456789.,+-").IsEmpty)))
        {
            throw new FormatException($"Line {line}: {Notices.Quote(text.ToString())} in {name} is not a number with a decimal "
                + $"{(mark == NumberText.Comma ? "comma" : "point")}, as the others are. Correct it, or see --decimal and --missing.");
        }

        if (kind == CellKind.Number)
        {
            (strayTexts ??= context.Notices.Tally(
                $"{Notices.Quote(text.ToString())} in {name} is not a number; such cells are kept as text", "--missing TEXT takes one as missing.")).Note(line);
        }

        return Text(text, line);
    }

    private Value Text(ReadOnlySpan<char> text, long line) => Value.TryFromText(context.Intern(text), out Value value)
        ? value
        : throw new FormatException($"Line {line}: the text in {name} is longer than the limit of {Value.MaxTextBytes} bytes. Shorten it, or remove the column.");

    private bool IsNamedMissing(ReadOnlySpan<char> text)
    {
        foreach (string missing in context.MissingTexts)
        {
            if (text.Equals(missing, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }
}
