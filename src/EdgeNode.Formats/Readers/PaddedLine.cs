using System.Text;
using EdgeNode.Formats.Csv;

namespace EdgeNode.Formats.Readers;

/// <summary>A line whose cells are parted by any number of spaces.</summary>
internal sealed record PaddedLine(long Number, string Text, List<Word> Words)
{
    private const int TabWidth = 8;
    private const int MostWordsOfDate = 6;

    /// <summary>What the rows of one table have in common: where their time stands, and whether they begin with a text. Null if this is no row.</summary>
    public int? Shape
    {
        get
        {
            int time = Words.FindIndex(word => word.IsTime);
            bool isRow = Words.Count >= 2 && !IsSetting && Words[0].Text[0] != '#'
                && (time >= 0 || (Words.Count(word => word.Kind == CellKind.Number) >= 2 && Words.Count(word => word.Kind == CellKind.Text) * 2 <= Words.Count));
            return isRow ? (2 * time) + (Words[0].Kind == CellKind.Text ? 1 : 0) : null;
        }
    }

    /// <summary>Whether it begins as <c>Serial number: 7</c> or <c>Unit = m</c> do.</summary>
    public bool IsSetting => Words.TakeWhile(word => word.Kind == CellKind.Text).Any(word => word.Text.EndsWith(':') || word.Text.Contains('='));

    /// <summary>Whether it is empty, or a rule of dashes.</summary>
    public bool IsBlank => Text.AsSpan().Trim(" \t-=_+#*\u001A").IsEmpty;

    public static PaddedLine Split(TextLine line)
    {
        List<Word> words = [];
        string text = line.Text.Replace('\u00A0', ' ');
        for (int at = 0, position = 0; at < text.Length;)
        {
            int length = text.AsSpan(at).IndexOfAny(' ', '\t') is >= 0 and int found ? found : text.Length - at;
            if (length > 0)
            {
                string word = text.Substring(at, length);
                words.Add(words.Count < CsvLimits.MaxColumns ? new Word(word, position, position + length, CellText.KindOf(word))
                    : throw new FormatException($"Line {line.Number} has more than the limit of {CsvLimits.MaxColumns} columns. Split the file."));
            }

            position += length > 0 ? length : text[at] == '\t' ? TabWidth - (position % TabWidth) : 1;
            at += Math.Max(length, 1);
        }

        for (int i = 0; i < words.Count; i++)
        {
            JoinDate(words, i);
            while (i + 1 < words.Count && words[i + 1].Start == words[i].End + 1 && BelongTogether(words[i], words[i + 1]))
            {
                words[i] = words[i].Join(words[i + 1], words[i].Kind);
                words.RemoveAt(i + 1);
            }
        }

        for (int i = 0; i < words.Count; i++)
        {
            JoinPeriod(words, i);
        }

        return new PaddedLine(line.Number, text, words);
    }

    /// <summary>The line as a row. Where wider gaps part its cells, words that one space parts are one text.</summary>
    public PaddedLine AsRow() => PaddedColumns.HasPadding(Words)
        ? this with { Words = Word.JoinNeighbours(Words, (first, second) => first.Kind == CellKind.Text && second.Kind == CellKind.Text) }
        : this;

    /// <summary>Makes one word of two times, each of one or two words, with "to" or a dash between them.</summary>
    private static void JoinPeriod(List<Word> words, int first)
    {
        const int MostWords = 5, FewestWords = 3;
        for (int count = Math.Min(MostWords, words.Count - first); count >= FewestWords && words[first].IsTime; count--)
        {
            List<Word> run = words.GetRange(first, count);
            if (run[^1].IsTime && run.Count(word => !word.IsTime) == 1 && !PaddedColumns.HasPadding(run)
                && run.Aggregate((before, next) => before.Join(next, before.Kind)) is var joined && StampParser.Parse(joined.Text) is { IsPeriod: true })
            {
                words[first] = joined with { Kind = CellText.KindOf(joined.Text) };
                words.RemoveRange(first + 1, count - 1);
                return;
            }
        }
    }

    /// <summary>A time and its <c>PM</c> or zone, or a number and its unit.</summary>
    private static bool BelongTogether(Word first, Word second) => first.Kind switch
    {
        CellKind.Clock or CellKind.DateAndClock => second.Text is not ("A" or "P")
            && (second.Kind == CellKind.Text || second.Text is ['+' or '-', _, _, ':', _, _] or ['+' or '-', '0', _, '0' or '3', '0'] or ['+', '1', _, '0' or '3', '0'])
            && StampParser.TryParse(Encoding.UTF8.GetBytes($"{first.Text} {second.Text}"), out _),
        CellKind.Number => Units.IsUnmistakable(second.Text),
        _ => false,
    };

    /// <summary>Makes one word of a date such as <c>1 Mar 2026</c>.</summary>
    private static void JoinDate(List<Word> words, int first)
    {
        bool namesMonth = words[first].Kind == CellKind.Text
            || (words[first].Kind == CellKind.Number && first + 1 < words.Count && words[first + 1].Kind == CellKind.Text);
        Word joined = words[first];
        for (int last = first + 1; namesMonth && last < Math.Min(words.Count, first + MostWordsOfDate) && words[last].Start - joined.End <= 2; last++)
        {
            joined = joined.Join(words[last], CellKind.Text);
            if (StampParser.TryParse(Encoding.UTF8.GetBytes(joined.Text), out Stamp stamp) && stamp.HasDate)
            {
                words[first] = joined with { Kind = stamp.HasClock ? CellKind.DateAndClock : CellKind.Date };
                words.RemoveRange(first + 1, last - first);
                return;
            }
        }
    }
}
