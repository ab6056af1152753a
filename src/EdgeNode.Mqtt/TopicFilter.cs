using System.Text;
using EdgeNode.Core;

namespace EdgeNode.Mqtt;

/// <summary>A topic with the wildcards <c>+</c> for one level and <c>#</c> for all the rest.</summary>
internal sealed class TopicFilter(string text)
{
    private const int MaxBytes = 1024;

    // A shared subscription, $share/group/filter, brings the messages of its filter.
    private readonly string[] levels = text.Split('/') is ["$share", _, _, ..] shared ? shared[2..] : text.Split('/');

    public string Text => text;

    public bool IsShared => text.StartsWith("$share/", StringComparison.Ordinal);

    public bool HasWildcard => levels.Any(level => level is "+" or "#");

    public static IReadOnlyList<TopicFilter> Read(SettingsTable table, string key) =>
    [
        .. table.Texts(key).Select(text => IsValid(text)
            ? new TopicFilter(text)
            : throw table.Error(key, $"cannot be \"{text}\": '+' stands for one whole level, and '#' for all the rest, at the end")),
    ];

    public bool Matches(string topic) => Covers(topic, isFilter: false);

    /// <summary>Whether every topic that the other filter matches is matched by this one.</summary>
    public bool Covers(TopicFilter other) => Covers(string.Join('/', other.levels), isFilter: true);

    /// <summary>Whether some topic is matched by both.</summary>
    public bool Overlaps(TopicFilter other)
    {
        for (int i = 0; i < Math.Max(levels.Length, other.levels.Length); i++)
        {
            (string? ours, string? theirs) = (levels.ElementAtOrDefault(i), other.levels.ElementAtOrDefault(i));
            if (ours == "#" || theirs == "#")
            {
                return true;
            }

            if (ours is null || theirs is null || (ours != theirs && ours != "+" && theirs != "+"))
            {
                return false;
            }
        }

        return true;
    }

    private bool Covers(ReadOnlySpan<char> topic, bool isFilter)
    {
        if (topic.StartsWith('$') && levels[0] is "+" or "#")
        {
            return false;
        }

        int depth = 0;
        foreach (Range range in topic.Split('/'))
        {
            string? level = depth < levels.Length ? levels[depth++] : null;
            if (level == "#")
            {
                return true;
            }

            if (level is null || (level == "+" ? isFilter && topic[range] is "#" : !topic[range].SequenceEqual(level)))
            {
                return false;
            }
        }

        return depth == levels.Length || levels[depth] == "#";
    }

    public static bool IsValid(string text) => Encoding.UTF8.GetByteCount(text) is > 0 and <= MaxBytes
        && !text.Any(char.IsControl)
        && !text.AsSpan(0, text.Length - 1).Contains('#')
        && text.Split('/').All(level => level.Length == 1 || !level.AsSpan().ContainsAny('+', '#'));
}
