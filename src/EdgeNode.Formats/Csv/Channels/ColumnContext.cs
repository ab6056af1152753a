using EdgeNode.Codec;

namespace EdgeNode.Formats.Csv;

/// <summary>What the readers of a file's columns share.</summary>
internal sealed record ColumnContext(CsvFile File, CsvTable Table, CsvOptions Options, DecimalMarks Marks, Notices Notices)
{
    private const int MaxKeptTexts = 4096;
    private readonly Dictionary<string, string> texts = [];

    public char[] Chars { get; } = new char[CsvLimits.MaxCellBytes];

    public string[] MissingTexts { get; } = [.. Options.Missing.Select(text => text.Trim())];

    public Value[] MissingNumbers { get; } = [.. Options.Missing
        .Select(text => Value.TryParseNumber(text.Trim().Replace(',', '.'), out Value number) ? number : default).Where(number => number != default)];

    /// <summary>The same string for the same text, so that a column of states costs no allocation.</summary>
    public string Intern(ReadOnlySpan<char> text)
    {
        if (!texts.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(text, out string? known))
        {
            if (texts.Count == MaxKeptTexts)
            {
                texts.Clear();
            }

            known = text.ToString();
            texts[known] = known;
        }

        return known;
    }
}
