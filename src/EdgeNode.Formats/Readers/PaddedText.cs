using EdgeNode.Formats.Csv;

namespace EdgeNode.Formats.Readers;

/// <summary>Text whose columns are parted by spaces, as in a printed report.</summary>
internal static class PaddedText
{
    private const int MaxHeaderLines = 4;

    /// <summary>How many numbers and times spaces part from the first rows, counted as for a delimiter.</summary>
    public static int Score(CsvFile file, int mostRows) =>
        Top(file).Where(line => line.Shape is not null).Take(mostRows).Sum(line => line.Words.Sum(word => word.IsTime ? 2 : word.Kind == CellKind.Number ? 1 : 0));

    /// <summary>Returns the file itself if it is CSV with one space as its delimiter.</summary>
    public static CsvFile Read(CsvFile file)
    {
        List<PaddedLine> top = Top(file);
        if (top.Where(line => line.Shape is not null).CountBy(line => line.Shape!.Value).OrderByDescending(shape => shape.Value).FirstOrDefault() is not { Value: > 0, Key: int shape })
        {
            return file;
        }

        int first = top.FindIndex(line => line.Shape == shape);
        if (top[first].Text.Contains('"') || HasOneSpaceForEachCell(top[Math.Max(0, first - 1)..], top[first]))
        {
            return file;
        }

        IEnumerable<PaddedLine> lines = file.Lines().Select(SplitRow);
        var columns = new PaddedColumns(lines.Where(line => line.Shape == shape));
        Dictionary<long, string?[]> header = FindHeader(top[..first].FindAll(line => !line.IsBlank), columns);
        Dictionary<string, string?[]> repeats = [];
        using var table = new ScratchTable();
        foreach (PaddedLine line in lines.Where(line => !line.IsBlank))
        {
            if (header.TryGetValue(line.Number, out string?[]? headings))
            {
                repeats[line.Text] = headings;
            }

            table.Add(line.Number, line.Shape == shape ? columns.Cells(line)
                : repeats.GetValueOrDefault(line.Text) ?? (line.Number < top[first].Number || line.IsSetting ? [line.Text.Trim()] : [.. line.Words.Select(word => word.Text)]));
        }

        return table.Finish("columns padded with spaces", file);
    }

    private static List<PaddedLine> Top(CsvFile file)
    {
        int chars = 0;
        List<PaddedLine> top = [];
        foreach (TextLine line in file.Lines().Take(CsvLimits.SampleRows))
        {
            chars += line.Text.Length;
            if (chars >= CsvLimits.MaxLineBytes)
            {
                break;
            }

            top.Add(SplitRow(line));
        }

        return top;
    }

    private static PaddedLine SplitRow(TextLine line) => PaddedLine.Split(line).AsRow();

    private static bool HasOneSpaceForEachCell(List<PaddedLine> lines, PaddedLine firstRow) =>
        lines.TrueForAll(line => line.Text.Length == 0 || line.Text.AsSpan().Count(' ') == firstRow.Words.Count - 1) && !firstRow.Text.Contains('\t');

    /// <summary>The lines directly above the rows whose words fit the columns, by their numbers.</summary>
    private static Dictionary<long, string?[]> FindHeader(List<PaddedLine> above, PaddedColumns columns)
    {
        Dictionary<long, string?[]> header = [];
        bool timeIsNamed = false;
        for (int i = above.Count - 1; i >= 0 && header.Count < MaxHeaderLines && !above[i].IsSetting; i--)
        {
            List<Word> words = HeadingWords(above[i]);
            bool namesTime = words.Exists(word => Heading.Parse(word.Text).NamesTime);
            bool isSentence = !PaddedColumns.HasPadding(words) && !namesTime && !PaddedColumns.AreUnits(words) && words.Count != columns.Count;
            string?[]? cells = isSentence && (header.Count == 0 || words[0].Start == 0) ? null : columns.Headings(words);
            if (cells is null && namesTime && !timeIsNamed && words.Count >= columns.Count - 1 && !words.Exists(word => word.IsTime))
            {
                throw new FormatException($"Line {above[i].Number} looks like a header, but its words do not fit the {columns.Count} columns under it. "
                    + "Set each heading over its column, or export the file as CSV.");
            }

            if (cells is null || (timeIsNamed && cells[0] is not null && !PaddedColumns.HasPadding(words)))
            {
                break;
            }

            header[above[i].Number] = cells;
            timeIsNamed |= namesTime;
        }

        return header;
    }

    /// <summary>The words without a comment's <c>#</c>, and with a unit in brackets joined to its name.</summary>
    private static List<Word> HeadingWords(PaddedLine line)
    {
        int marks = line.Text.Length - line.Text.TrimStart('#').Length;
        List<Word> words = PaddedLine.Split(new TextLine(line.Number, new string(' ', marks) + line.Text[marks..])).Words;
        return Word.JoinNeighbours(words, (name, unit) => !BeginsWithBracket(name) && BeginsWithBracket(unit));
    }

    private static bool BeginsWithBracket(Word word) => word.Text[0] is '(' or '[';
}
