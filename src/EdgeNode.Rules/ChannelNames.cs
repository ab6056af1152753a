using System.Globalization;
using System.Text;
using EdgeNode.Codec;

namespace EdgeNode.Rules;

/// <summary>
/// Finds the channel that a rule names. Names that a reader would take for the same count as the same, so that bad values
/// cannot lie unjudged under a second spelling.
/// </summary>
internal static class ChannelNames
{
    /// <summary>Cyrillic and Greek letters that look like Latin ones in either case, and those Latin letters.</summary>
    private const string LookAlikes = "авсԁеһіјкморԛѕтухԝнαβεζηικμνορτυχ";
    private const string Latin = "abcdehijkmopqstyxwhabezhikmnoptyx";

    public static int Find(Rule rule, IReadOnlyList<Channel> channels)
    {
        string wanted = Fold(rule.Channel);
        List<Channel> exact = [.. channels.Where(channel => channel.Heading == rule.Channel)];
        HashSet<string> named = [.. channels.Where(channel => SpellingsOf(channel).Contains(wanted)).Select(channel => Fold(channel.Name))];

        // A name that changes its unit is ambiguous even under its full heading. Only quotes single one of them out.
        List<Channel> meant = rule.IsQuoted && exact.Count == 1 ? exact : [.. channels.Where(channel => named.Contains(Fold(channel.Name)))];
        if (meant.Count > 1)
        {
            string choices = string.Join(" or ", meant.Select(channel => $"'{Visible(channel.Heading)}'"));
            throw new RuleException($"'{rule.Channel}' may mean {choices}. To judge one of them alone, give its heading in double quotes.");
        }

        return meant.Count == 0 ? -1 : channels.ToList().IndexOf(meant[0]);
    }

    /// <summary>
    /// A name with <c>\uXXXX</c> for whatever would hide a difference: what prints as nothing, a space that is not a single one
    /// between words, and a look-alike in a word of Latin letters.
    /// </summary>
    public static string Visible(string name)
    {
        var shown = new StringBuilder();
        for (int i = 0; i < name.Length; i++)
        {
            char before = i > 0 ? name[i - 1] : ' ';
            char after = i + 1 < name.Length ? name[i + 1] : ' ';
            bool isHidden = name[i] == ' ' ? before == ' ' || after == ' '
                : IsBlank(name[i]) || (LookAlikes.Contains(char.ToLowerInvariant(name[i])) && name[i] != 'μ' && (char.IsAsciiLetter(before) || char.IsAsciiLetter(after)));
            shown.Append(isHidden ? $"\\u{(int)name[i]:X4}" : name[i]);
        }

        return shown.ToString();
    }

    /// <summary>The name alone, the heading, and the name without a unit that the file wrote into it.</summary>
    private static string[] SpellingsOf(Channel channel)
    {
        string name = Fold(channel.Name);
        string unit = Fold($"({channel.Unit})");
        return name.EndsWith(unit, StringComparison.Ordinal) ? [name, name[..^unit.Length]] : [name, name + unit];
    }

    private static string Fold(string name) => string.Concat(name.Where(letter => !IsBlank(letter)).Select(Fold));

    private static char Fold(char letter)
    {
        const int FullWidthOffset = 0xFEE0;
        letter = char.ToLowerInvariant(letter is >= '\uFF01' and <= '\uFF5E' ? (char)(letter - FullWidthOffset) : letter);
        int lookAlike = LookAlikes.IndexOf(letter, StringComparison.Ordinal);
        return lookAlike >= 0 ? Latin[lookAlike] : letter switch { '[' => '(', ']' => ')', 'º' => '°', _ => letter };
    }

    private static bool IsBlank(char letter) =>
        char.IsWhiteSpace(letter) || char.GetUnicodeCategory(letter) is UnicodeCategory.Control or UnicodeCategory.Format
        || letter is '\u034F' or '\u115F' or '\u1160' or '\u2800' or '\u3164' or '\uFFA0' or (>= '\uFE00' and <= '\uFE0F') or '\uDB40';
}
