using EdgeNode.Formats.Readers;

namespace EdgeNode.Formats.Csv;

/// <summary>Finds the delimiter that makes the most sense of a file.</summary>
internal static class Delimiters
{
    private const int TrialRows = 100;

    public static byte Choose(CsvFile file, char? given) => given is > '~' or '"' or '\n' or '\r'
        ? throw new FormatException("--delimiter must be one ASCII character other than a quote, or the word tab.")
        : (byte?)given ?? Declared(file) ?? Guess(file);

    /// <summary>The line <c>sep=;</c>, which tells Excel the delimiter.</summary>
    private static byte? Declared(CsvFile file)
    {
        Span<byte> head = stackalloc byte[6];
        return file.Read(head, 0) == head.Length && head.StartsWith("sep="u8) && head[5] is (byte)'\r' or (byte)'\n' && head[4] is < 0x7F and not (byte)'"'
            && head[4] is not ((byte)'\r' or (byte)'\n') ? head[4] : null;
    }

    // A comma comes last, because it loses a draw: it may be a decimal mark.
    private static byte Guess(CsvFile file)
    {
        (byte best, int bestScore, bool bestHasTimes) = ((byte)',', 0, false);
        foreach (byte delimiter in "\t;|,"u8)
        {
            int score = Score(file, delimiter, out bool hasTimes);
            if (score > bestScore)
            {
                (best, bestScore, bestHasTimes) = (delimiter, score, hasTimes);
            }
        }

        // Spaces also stand inside cells, so they count only where no delimiter parts a time from its readings.
        bool isPadded = !bestHasTimes && (PaddedText.Score(file, TrialRows) > 2 * bestScore || (bestScore == 0 && IsQuotedWithSpaces(file)));
        return isPadded ? (byte)' ' : best;
    }

    private static bool IsQuotedWithSpaces(CsvFile file) => file.Lines().Take(2).Any(line => line.Text.StartsWith('"')) && Score(file, (byte)' ', out _) > 0;

    private static int Score(CsvFile file, byte delimiter, out bool hasTimes)
    {
        (int score, int rows, int digitRows, int timedRows) = (0, 0, 0, 0);
        try
        {
            // Title rows do not count towards the trial's length.
            foreach (SampleRow row in SampleRow.Read(file, delimiter).Where(row => row.Cells.Length > 1))
            {
                int times = Enumerable.Range(0, row.Cells.Length).Count(row.HasTime);
                int unsplit = delimiter == ',' ? row.Cells.Count(cell => cell.AsSpan().ContainsAny(';', '\t')) : 0;
                score += Math.Max(0, (2 * times) + row.Count(CellKind.Number) - unsplit);
                digitRows += times > 0 || row[0] is [>= '0' and <= '9' or '-', ..] ? 1 : 0;
                timedRows += times > 0 && (row.Kind(0) != CellKind.Text || row.Width > 2) ? 1 : 0;
                rows += score > 0 ? 1 : 0;
                if (rows == TrialRows)
                {
                    break;
                }
            }
        }
        catch (FormatException)
        {
            // A wrong delimiter may break a limit. With the right one, the same fault is met again and reported.
            (score, timedRows) = delimiter == ',' ? (score + 1, digitRows + rows + 1) : (score, timedRows);
        }

        hasTimes = timedRows * 2 > Math.Max(rows, digitRows);
        return score;
    }
}
