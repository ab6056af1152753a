using EdgeNode.Formats.Csv;

namespace EdgeNode.Formats.Readers;

/// <summary>
/// The columns of padded text, learnt from all its rows. Where every row has as many words, their order tells their columns.
/// Where some cells are blank only the position does, and then every column must line up.
/// </summary>
internal sealed class PaddedColumns
{
    private readonly List<Strip> strips = [];
    private readonly bool byPosition;

    public PaddedColumns(IEnumerable<PaddedLine> rows)
    {
        PaddedLine? odd = null;
        bool gapsAreConstant = true;
        PaddedLine first = rows.First();
        foreach (PaddedLine row in rows)
        {
            odd ??= row.Words.Count == first.Words.Count ? null : row;
            gapsAreConstant &= odd is null && Enumerable.Range(1, row.Words.Count - 1).All(i => Gap(row, i) == Gap(first, i));
            row.Words.ForEach(Cover);
        }

        bool linesUp = rows.All(LinesUp);
        byPosition = linesUp && (odd is not null || strips.Count == first.Words.Count || !gapsAreConstant);
        if (odd is not null && !linesUp)
        {
            throw new FormatException($"Line {odd.Number} has {odd.Words.Count} cells and line {first.Number} has {first.Words.Count}, and the columns do not "
                + "line up, so it is not known which cell is which. Write NA for a missing value, or export the file as CSV.");
        }

        if (!byPosition)
        {
            strips = first.Words.ConvertAll(word => new Strip(word));
        }
    }

    public int Count => strips.Count;

    public string?[] Cells(PaddedLine row) => byPosition ? Place(row.Words, word => strips.FindIndex(strip => strip.Overlaps(word))) : [.. row.Words.Select(word => word.Text)];

    /// <summary>A line above the rows as a line of the header, or null if its words do not fit the columns.</summary>
    public string?[]? Headings(List<Word> words)
    {
        bool isIndented = words[0].Start >= strips[0].End;
        if (!isIndented && HasPadding(words) && ByOrder(Phrases(words)) is { } phrases)
        {
            return phrases;
        }

        string?[]? placed = ByPosition(words);
        bool isWhole = placed is not null && Enumerable.Range(0, Count).All(column => strips[column].Kind switch
        {
            CellKind.Clock => placed[column] is not { } heading || column == 0 || Heading.Parse(heading).NamesTime || !char.IsLetter(heading[0]),
            CellKind.Date or CellKind.DateAndClock or CellKind.Text => true,
            _ => placed[column] is not null,
        });
        if (!byPosition)
        {
            // The first row's positions may be chance.
            return ByOrder(words) ?? ByOrder(Phrases(words)) ?? (isWhole && HasPadding(words) ? placed : null);
        }

        return isWhole || (isIndented && placed is not null) ? placed : ByOrder(words) ?? ByOrder(Phrases(words)) ?? (HasPadding(words) || AreUnits(words) ? placed : null);
    }

    public static bool AreUnits(List<Word> words) => words.Count(word => Units.IsUnit(word.Text) || Units.IsKind(word.Text)) * 2 >= words.Count;

    public static bool HasPadding(List<Word> words) => Phrases(words).Count > 1;

    /// <summary>Joins the words that only one space parts.</summary>
    private static List<Word> Phrases(List<Word> words) => Word.JoinNeighbours(words, (_, _) => true);

    private static int Gap(PaddedLine row, int word) => row.Words[word].Start - row.Words[word - 1].End;

    /// <summary>A word for each column, where one may stand for a date and the time of day beside it.</summary>
    private string?[]? ByOrder(List<Word> words)
    {
        List<string?> texts = [.. words.Select(word => word.Text)];
        int clock = strips.FindIndex(strip => strip.Kind == CellKind.Clock);
        if (clock > 0 && clock <= texts.Count && strips[clock - 1].Kind == CellKind.Date && (clock == texts.Count || !IsClockHeading(texts[clock]!)))
        {
            texts.Insert(clock, null);
        }

        return texts.Count == Count ? [.. texts] : null;
    }

    private static bool IsClockHeading(string text) => Heading.Parse(text).NamesTime || text.StartsWith("hh", StringComparison.OrdinalIgnoreCase);

    /// <summary>Each word goes to the column under it. One that stands over none goes with the word one space away, or else to the nearest.</summary>
    private string?[]? ByPosition(List<Word> words)
    {
        if (words.Exists(word => strips.Count(strip => strip.Overlaps(word) && strip.Kind != CellKind.Clock) > 1))
        {
            return null;
        }

        List<Word> phrases = Phrases(words);
        bool isCertain = true;
        string?[] cells = Place(words, word =>
        {
            Word phrase = phrases.Find(each => each.End >= word.End)!;
            List<Strip> under = strips.FindAll(strip => strip.Overlaps(word)) is [_, ..] own ? own[..1] : strips.FindAll(strip => strip.Overlaps(phrase));
            isCertain &= under.Count <= 1;
            return strips.IndexOf(under.Count > 0 ? under[0] : strips.MinBy(strip => Math.Max(strip.Start - phrase.End, phrase.Start - strip.End))!);
        });
        return isCertain ? cells : null;
    }

    private string?[] Place(List<Word> words, Func<Word, int> columnOf)
    {
        var cells = new string?[Count];
        foreach (Word word in words)
        {
            ref string? cell = ref cells[columnOf(word)];
            cell = cell is null ? word.Text : $"{cell} {word.Text}";
        }

        return cells;
    }

    /// <summary>Widens the strips so that one covers the word. Strips that touch become one.</summary>
    private void Cover(Word word)
    {
        int at = strips.FindIndex(strip => strip.End >= word.Start);
        if (at < 0 || strips[at].Start > word.End)
        {
            strips.Insert(at < 0 ? strips.Count : at, new Strip(word));
            return;
        }

        Strip first = strips[at];
        first.Start = Math.Min(first.Start, word.Start);
        first.End = Math.Max(first.End, word.End);
        first.Kind = first.Kind == CellKind.Empty ? word.Kind : first.Kind;
        while (at + 1 < strips.Count && strips[at + 1].Start <= first.End)
        {
            first.End = Math.Max(first.End, strips[at + 1].End);
            strips.RemoveAt(at + 1);
        }
    }

    /// <summary>Whether each strip has one cell of the row, which may be a text of several words.</summary>
    private bool LinesUp(PaddedLine row)
    {
        int previous = -1;
        int end = 0;
        bool inText = false;
        foreach (Word word in row.Words)
        {
            int column = strips.FindIndex(strip => strip.Overlaps(word));
            if (column == previous ? !inText || word.Start > end + 1 : word.Kind == CellKind.Number && !strips[column].TryAlign(word))
            {
                return false;
            }

            inText = column == previous || word.Kind == CellKind.Text;
            (previous, end) = (column, word.End);
        }

        return true;
    }

    /// <summary>Positions that some row fills, between positions that all leave blank.</summary>
    private sealed class Strip(Word first)
    {
        private Word? number;
        private bool left = true, right = true, point = true;

        public int Start { get; set; } = first.Start;

        public int End { get; set; } = first.End;

        public CellKind Kind { get; set; } = first.Kind;

        public bool Overlaps(Word word) => word.Start < End && word.End > Start;

        /// <summary>Takes one more number, and tells whether all so far begin, end or have their decimal mark at one position.</summary>
        public bool TryAlign(Word word)
        {
            static int MarkAt(Word each) => each.Text.AsSpan().IndexOfAny('.', ',') is >= 0 and int mark ? each.Start + mark : each.End;
            number ??= word;
            left &= word.Start == number.Start;
            right &= word.End == number.End;
            point &= MarkAt(word) == MarkAt(number);
            return left || right || point;
        }
    }
}
