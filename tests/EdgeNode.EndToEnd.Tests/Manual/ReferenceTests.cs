using System.Text.RegularExpressions;
using EdgeNode.EndToEnd.Tests.Surface;

namespace EdgeNode.EndToEnd.Tests.Manual;

/// <summary>What the manual names is there, and what the program offers is in the manual.</summary>
public sealed partial class ReferenceTests
{
    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading()
    {
        List<string> broken = [.. ManualPage.All.SelectMany(page => page.Links.Where(link => !Leads(page, link)).Select(link => $"{page.Name}: {link}"))];
        Assert.True(broken.Count == 0, string.Join('\n', broken));
    }

    [Fact]
    public void Every_source_file_and_folder_that_the_architecture_names_exists()
    {
        string[] named = [.. SourcePath().Matches(new ManualPage("docs/architecture.md").Text).Select(match => match.Groups[1].Value)];
        Assert.NotEmpty(named);
        Assert.All(named, path => Assert.True(Path.Exists(Path.Combine(Repository.Root, $"src/EdgeNode.{path}"))));
    }

    [Fact]
    public async Task Every_option_and_key_is_in_the_reference()
    {
        var surface = new SurfaceList();
        await CommandSurface.ListAsync(surface, "edgenode", Repository.EdgeNode);
        await ConfigurationSurface.ListAsync(surface);

        string commands = new ManualPage("docs/commands.md").Text;
        string keys = new ManualPage("docs/configuration.md").Text + new ManualPage("docs/sensors.md").Text;
        bool IsMissing(string line) => line.Split(' ') switch
        {
            ["option", .., ['-', '-', ..] option] => !Regex.IsMatch(commands, $"{option}[ `]"),
            ["key", .., not "=", var key] => !Regex.IsMatch(keys, $@"`\[*{key}\]*`"),
            _ => false,
        };
        Assert.Empty(surface.Lines.Where(IsMissing).ToList());
    }

    private static bool Leads(ManualPage page, string link)
    {
        string[] parts = link.Split('#');
        string target = parts[0].Length == 0 ? page.Name : Path.Combine(Path.GetDirectoryName(page.Name)!, parts[0]);
        return Path.Exists(Path.Combine(Repository.Root, target)) && (parts.Length == 1 || new ManualPage(target).Anchors.Contains(parts[1]));
    }

    [GeneratedRegex(@"`([A-Z]\w+(/[A-Z][\w.]+)+)`")]
    private static partial Regex SourcePath();
}
