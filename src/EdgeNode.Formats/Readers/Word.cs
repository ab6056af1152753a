using EdgeNode.Formats.Csv;

namespace EdgeNode.Formats.Readers;

/// <summary>What stands between spaces, and where in its line.</summary>
internal sealed record Word(string Text, int Start, int End, CellKind Kind)
{
    public bool IsTime => Kind is CellKind.Date or CellKind.Clock or CellKind.DateAndClock;

    /// <summary>Makes one text of each two words that only one space parts and that belong together.</summary>
    public static List<Word> JoinNeighbours(List<Word> words, Func<Word, Word, bool> belongTogether)
    {
        List<Word> joined = [];
        foreach (Word word in words)
        {
            if (joined is [.., Word last] && word.Start == last.End + 1 && belongTogether(last, word))
            {
                joined[^1] = last.Join(word, CellKind.Text);
            }
            else
            {
                joined.Add(word);
            }
        }

        return joined;
    }

    public Word Join(Word next, CellKind kind) => new($"{Text} {next.Text}", Start, next.End, kind);
}
