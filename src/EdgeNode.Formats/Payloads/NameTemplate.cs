using System.Text;
using EdgeNode.Core;

namespace EdgeNode.Formats.Payloads;

/// <summary>A name made from a topic: <c>{topic}</c> is all of it, <c>{2}</c> its second level, <c>{2-}</c> that and the rest.</summary>
internal sealed record NameTemplate(string Text)
{
    /// <summary>For a preset, whose levels count from the topic's end: makes the name in place of the text.</summary>
    public Func<string[], string>? FromLevels { get; init; }

    public bool IsFixed => !Text.Contains('{');

    public static NameTemplate? Read(SettingsTable table, string key)
    {
        if (table.Text(key) is not { } text)
        {
            return null;
        }

        bool valid = text.Split('{').Skip(1).All(part => part.StartsWith("topic}", StringComparison.Ordinal) || part is [>= '1' and <= '9', '}', ..] or [>= '1' and <= '9', '-', '}', ..]);
        string? problem = valid ? Names.Problem(text) : "may hold only {topic}, a level such as {2}, or {2-} for that level and the rest";
        return problem is null ? new NameTemplate(text) : throw table.Error(key, problem);
    }

    public string Fill(string topic)
    {
        if (IsFixed)
        {
            return Text;
        }

        string[] levels = topic.Split('/');
        if (FromLevels is not null)
        {
            return FromLevels(levels);
        }

        string[] parts = Text.Split('{');
        var name = new StringBuilder(parts[0]);
        foreach (string part in parts.AsSpan(1))
        {
            IEnumerable<string> taken = part[0] == 't' ? levels : levels.Skip(part[0] - '1').Take(part[1] == '-' ? levels.Length : 1);
            name.AppendJoin('/', taken).Append(part.AsSpan(part.IndexOf('}') + 1));
        }

        return name.ToString();
    }
}
