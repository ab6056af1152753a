using System.Collections.Frozen;
using System.Text;

namespace EdgeNode.Formats.Csv;

internal enum CellKind
{
    /// <summary>Nothing, or a word for "missing".</summary>
    Empty,
    Number,
    Date,
    Clock,
    DateAndClock,
    Text,
}

/// <summary>What the text of a cell stands for. The reader and the writer of CSV agree through this.</summary>
internal static class CellText
{
    public const string FailedRead = "#FAILED";

    private const int UsualCellBytes = 128;

    private static readonly FrozenSet<string>.AlternateLookup<ReadOnlySpan<char>> MissingWords = Words(
        "", "?", "-", "--", "---", "----", "–", "—", ".", "na", "n/a", "n.a.", "nan", "-nan", "null", "nil", "\\N", "<na>", "unavailable", "no data",
        "#n/a", "#nv", "#value!", "#div/0!", "#num!", "#ref!", "#name?", "#null!");

    // In a column of texts these may be what the sensor said.
    private static readonly FrozenSet<string>.AlternateLookup<ReadOnlySpan<char>> MissingNumberWords = Words("none", "unknown", "missing", "undefined");

    public static bool MeansMissing(ReadOnlySpan<char> text, bool amongTexts = false) =>
        MissingWords.Contains(text) || (!amongTexts && (MissingNumberWords.Contains(text) || text is "MM" || IsBlankDisplay(text)));

    public static bool? AsBoolean(ReadOnlySpan<char> text) =>
        text.Equals("true", StringComparison.OrdinalIgnoreCase) ? true : text.Equals("false", StringComparison.OrdinalIgnoreCase) ? false : null;

    /// <summary>A text as it is written, so that it is taken for no formula, number or missing value.</summary>
    public static string Escape(string text) => NeedsApostrophe(text) ? "'" + text : text;

    /// <summary>A cell in the quotes of RFC 4180.</summary>
    public static string InQuotes(string cell) => $"\"{cell.Replace("\"", "\"\"")}\"";

    /// <summary>Takes off the apostrophe that <see cref="Escape"/> adds.</summary>
    public static bool TryUnescape(ReadOnlySpan<char> cell, out ReadOnlySpan<char> text)
    {
        bool escaped = cell is ['\'', ..] && NeedsApostrophe(cell[1..]);
        text = escaped ? cell[1..] : cell;
        return escaped;
    }

    public static CellKind KindOf(string cell)
    {
        Span<byte> room = stackalloc byte[UsualCellBytes];
        ReadOnlySpan<byte> bytes = Encoding.UTF8.TryGetBytes(cell, room, out int length) ? room[..length] : Encoding.UTF8.GetBytes(cell);
        return MeansMissing(cell) || cell is FailedRead ? CellKind.Empty
            : NumberText.IsNumber(bytes) ? CellKind.Number
            : StampParser.TryParse(bytes, out Stamp stamp) ? (!stamp.HasDate ? CellKind.Clock : stamp.HasClock ? CellKind.DateAndClock : CellKind.Date)
            : NumberText.UnitAfterNumber(cell) is not null ? CellKind.Number
            : CellKind.Text;
    }

    public static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> cell) => cell is [> (byte)' ', .., > (byte)' '] ? cell : cell.Trim(" \t\0\u001A"u8);

    /// <summary>
    /// Whether a text is written behind an apostrophe: a spreadsheet would run it as a formula, or it would be read back as
    /// something other than this text.
    /// </summary>
    private static bool NeedsApostrophe(ReadOnlySpan<char> text) =>
        text.IsEmpty || text[0] is '=' or '+' or '-' or '@' or '\'' or '.' or ',' or '−' or '＝' or '＋' or '－' or '＠' || char.IsWhiteSpace(text[0])
        || char.IsControl(text[0]) || (char.IsAsciiDigit(text[0]) && ResemblesNumber(text)) || text is FailedRead
        || MeansMissing(text) || AsBoolean(text) is not null;

    /// <summary>What a display shows in place of digits, such as <c>--.-</c> or <c>***</c>.</summary>
    private static bool IsBlankDisplay(ReadOnlySpan<char> text) => text is ['-' or '*', _, ..] && !text.ContainsAnyExcept("-*.,");

    private static bool ResemblesNumber(ReadOnlySpan<char> text) =>
        text.TrimStart("0123456789.,'’ \u00A0\u202F\u2009eE+-") is { Length: <= NumberText.LongestUnit } rest && !rest.ContainsAnyInRange('0', '9');

    private static FrozenSet<string>.AlternateLookup<ReadOnlySpan<char>> Words(params string[] words) =>
        words.ToFrozenSet(StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();
}
