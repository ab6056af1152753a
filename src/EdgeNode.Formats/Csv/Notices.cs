namespace EdgeNode.Formats.Csv;

/// <summary>What the reader assumed or left out. Something that recurs is told once, with its first line and a count.</summary>
internal sealed class Notices
{
    private const int MaxQuotedLength = 60;
    private readonly List<Notice> notices = [];

    public IReadOnlyList<string> Lines => [.. notices.Where(notice => notice.Count > 0).Select(notice => notice.ToString())];

    public void Add(string text) => notices.Add(new Notice(text, "") { Count = 1 });

    /// <summary>A notice that is told only if it is counted.</summary>
    public Notice Tally(string text, string advice = "")
    {
        if (notices.Find(known => known.Text == text) is not { } notice)
        {
            notices.Add(notice = new Notice(text, advice));
        }

        return notice;
    }

    /// <summary>A piece of the file, short enough for a message.</summary>
    public static string Quote(string text) => text.Length <= MaxQuotedLength ? $"'{text}'" : $"'{text[..MaxQuotedLength]}...'";
}

internal sealed class Notice(string text, string advice)
{
    private long firstLine;

    public string Text => text;

    public long Count { get; set; }

    public void Note(long line)
    {
        if (Count++ == 0)
        {
            firstLine = line;
        }
    }

    public override string ToString() =>
        firstLine == 0 ? text
        : Count == 1 ? $"{text} (line {firstLine}). {advice}".TrimEnd()
        : $"{text} ({Count} times, first on line {firstLine}). {advice}".TrimEnd();
}
