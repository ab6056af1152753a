using System.Text.RegularExpressions;

namespace EdgeNode.EndToEnd.Tests.Manual;

/// <summary>A fenced block of a page.</summary>
internal sealed record CodeBlock(string Language, string Text);

/// <summary>A Markdown file that users read, named by its path in the checkout.</summary>
internal sealed partial class ManualPage(string name)
{
    public static IEnumerable<ManualPage> All => Directory.EnumerateFiles(Repository.Root, "*.md")
        .Concat(((string[])["docs", "hardware", "src"]).SelectMany(folder => Directory.EnumerateFiles(Path.Combine(Repository.Root, folder), "*.md", SearchOption.AllDirectories)))
        .Order(StringComparer.Ordinal)
        .Select(path => new ManualPage(Path.GetRelativePath(Repository.Root, path)));

    public string Name => name;

    public string Text { get; } = File.ReadAllText(Path.Combine(Repository.Root, name));

    public List<CodeBlock> Blocks => [.. Fence().Matches(Text).Select(match => new CodeBlock(match.Groups["language"].Value, match.Groups["text"].Value))];

    /// <summary>The targets of its links and pictures, but for those on the web.</summary>
    public IEnumerable<string> Links => Link().Matches(Prose).Select(match => match.Groups[1].Value).Where(target => !target.Contains(':', StringComparison.Ordinal));

    /// <summary>The names by which GitHub links to its headings.</summary>
    public IEnumerable<string> Anchors => Heading().Matches(Prose).Select(match => Punctuation().Replace(match.Groups[1].Value, "").Replace(' ', '-').ToLowerInvariant());

    private string Prose => Fence().Replace(Text, "");

    [GeneratedRegex(@"^ *```(?<language>\w*)\n(?<text>.*?)^ *```$", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();

    [GeneratedRegex(@"(?:\]\(|src="")([^)""\s]+)")]
    private static partial Regex Link();

    [GeneratedRegex("^#+ (.*)$", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"[^\w\- ]")]
    private static partial Regex Punctuation();
}
