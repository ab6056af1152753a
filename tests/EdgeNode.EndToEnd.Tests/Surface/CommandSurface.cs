using System.Text.RegularExpressions;

namespace EdgeNode.EndToEnd.Tests.Surface;

/// <summary>The commands, their options and the options' choices, as <c>--help</c> gives them.</summary>
internal static partial class CommandSurface
{
    public static async Task ListAsync(SurfaceList surface, string name, string program, params string[] words)
    {
        string command = string.Join(' ', [name, .. words]);
        string help = (await Child.RunAsync(program, [.. words, "--help"])).Expect().Output;
        surface.Add($"command {command}");
        foreach (string usage in Section(help, "Options:"))
        {
            string[] choices = Choices().Match(usage).Groups[1].Value.Split('|', StringSplitOptions.RemoveEmptyEntries);
            foreach (string option in OptionName().Matches(usage).Select(match => match.Value))
            {
                surface.Add($"option {command} {option}");
                Array.ForEach(choices, choice => surface.Add($"option {command} {option} {choice}"));
            }
        }

        foreach (string usage in Section(help, "Commands:"))
        {
            await ListAsync(surface, name, program, [.. words, usage.Split(' ')[0]]);
        }
    }

    /// <summary>The first column of a section's lines.</summary>
    private static IEnumerable<string> Section(string help, string title) => help.Split('\n')
        .SkipWhile(line => line != title).Skip(1).TakeWhile(line => line.Length > 0)
        .Select(line => line[2..].Split("  ")[0]).Where(usage => usage.Length > 0);

    [GeneratedRegex(@"(?<![\w<|-])--?[a-z][a-z-]*")]
    private static partial Regex OptionName();

    [GeneratedRegex(@"<([^>]*\|[^>]*)>")]
    private static partial Regex Choices();
}
