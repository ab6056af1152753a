namespace EdgeNode.Core;

/// <summary>Finds the word that a mistyped one was meant to be.</summary>
internal static class Spelling
{
    private const int MaxWordLength = 256;

    /// <summary>" Did you mean 'x'?", or nothing when no word is near.</summary>
    public static string Suggest(string typed, IEnumerable<string> words)
    {
        if (typed.Length > MaxWordLength)
        {
            return "";
        }

        string? nearest = words.MinBy(word => Distance(typed, word));
        return nearest is not null && Distance(typed, nearest) <= Math.Max(2, nearest.Length / 3) ? $" Did you mean '{nearest}'?" : "";
    }

    private static int Distance(string from, string to)
    {
        int[] row = [.. Enumerable.Range(0, to.Length + 1)];
        foreach (char letter in from)
        {
            int diagonal = row[0]++;
            for (int i = 1; i <= to.Length; i++)
            {
                int replace = diagonal + (char.ToLowerInvariant(letter) == char.ToLowerInvariant(to[i - 1]) ? 0 : 1);
                diagonal = row[i];
                row[i] = Math.Min(replace, Math.Min(row[i], row[i - 1]) + 1);
            }
        }

        return row[^1];
    }
}
