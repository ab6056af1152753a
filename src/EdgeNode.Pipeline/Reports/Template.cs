using System.Text;

namespace EdgeNode.Pipeline.Reports;

/// <summary>What fills a template, by name: a text, a boolean, or a list of more figures.</summary>
internal sealed class Figures : Dictionary<string, object?>;

/// <summary>
/// Fills the part of Mustache that a report uses: <c>{{name}}</c>, <c>{{#name}}</c> and <c>{{^name}}</c>.
/// The browser verifier must get the same text, letter for letter: see src/verifier/report/template.js.
/// </summary>
internal static class Template
{
    public static string Fill(string template, Figures figures)
    {
        var text = new StringBuilder();
        Fill(template, [figures], text);
        return text.ToString();
    }

    /// <summary>A name is looked up in the innermost figures first.</summary>
    private static void Fill(ReadOnlySpan<char> rest, Figures[] scopes, StringBuilder text)
    {
        for (int open = rest.IndexOf("{{"); open >= 0; open = rest.IndexOf("{{"))
        {
            text.Append(rest[..open]);
            rest = rest[(open + 2)..];
            string tag = rest[..rest.IndexOf("}}")].ToString();
            rest = rest[(tag.Length + 2)..];
            string name = tag.TrimStart('#', '^');
            object? value = Array.Find(scopes, scope => scope.ContainsKey(name))?[name];
            if (tag == name)
            {
                Escape((string?)value ?? "", text);
                continue;
            }

            string closing = "{{/" + name + "}}";
            ReadOnlySpan<char> section = rest[..rest.IndexOf(closing)];
            rest = rest[(section.Length + closing.Length)..];
            List<Figures> items = value as List<Figures> ?? (value is null or false or "" ? [] : [[]]);
            foreach (Figures item in tag[0] == '#' ? items : items.Count == 0 ? [[]] : [])
            {
                Fill(section, [item, .. scopes], text);
            }
        }

        text.Append(rest);
    }

    /// <summary>Control characters, and those that turn the direction of writing, could disguise a text.</summary>
    private static void Escape(string value, StringBuilder text)
    {
        foreach (char letter in value)
        {
            _ = letter switch
            {
                '&' or '<' or '>' or '"' => text.Append("&#").Append((int)letter).Append(';'),
                < ' ' or (>= '\u007F' and <= '\u009F') or (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069') => text.Append(' '),
                _ => text.Append(letter),
            };
        }
    }
}
