using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace EdgeNode.Sensors.Tests;

// A profile may name a public network or a broker, so none is run.
public sealed partial class ProfileTests
{
    public static TheoryData<string> Profiles => [.. Directory.EnumerateFiles(Path.Combine(Repository.Root, "firmware-profiles")).Select(file => Path.GetFileNameWithoutExtension(file))];

    [Theory]
    [MemberData(nameof(Profiles))]
    public async Task A_profile_is_built_in_and_loads_and_so_does_each_key_that_it_suggests(string name)
    {
        using var folder = new TempFolder();
        string text = File.ReadAllText(Path.Combine(Repository.Root, $"firmware-profiles/{name}.toml"));
        (await Child.RunAsync(Repository.EdgeNode, "init", "--profile", name, "--data", folder.Path)).Expect();
        Assert.Equal(text, File.ReadAllText(folder["edgenode.toml"]));
        Assert.Equal(text.Contains("\ndevices_file", StringComparison.Ordinal), File.Exists(folder["devices.txt"]));

        // Each paragraph's suggestions belong together. With no option, init only reads the file.
        string[] paragraphs = text.Split("\n\n");
        foreach (string paragraph in paragraphs.Where(paragraph => Suggestion().IsMatch(paragraph)))
        {
            folder.Write("edgenode.toml", text.Replace(paragraph, Suggestion().Replace(paragraph, "$1"), StringComparison.Ordinal));
            (await Child.RunAsync(Repository.EdgeNode, "init", "--data", folder.Path)).Expect();
        }
    }

    [Theory]
    [InlineData("cold-chain")]
    [InlineData("air-quality")]
    [InlineData("energy-meter")]
    [InlineData("low-bandwidth")]
    [InlineData("pt100", false)]
    [InlineData("particles", false)]
    public void A_builds_pin_table_and_diagram_have_the_same_pins_and_among_them_those_of_its_profile(string name, bool hasProfile = true)
    {
        string page = File.ReadAllText(Path.Combine(Repository.Root, $"hardware/{name}.md"));
        string[] table = [.. TableRow().Matches(page).Select(row => $"{row.Groups[1]} {row.Groups[2]}").Distinct().Order()];
        IEnumerable<string> drawn = XDocument.Load(Path.Combine(Repository.Root, $"hardware/{name}.svg")).Descendants()
            .Where(element => (string?)element.Attribute("class") == "pin").Select(element => element.Value);

        Assert.NotEmpty(table);
        Assert.Equal(table, drawn.Distinct().Order());
        Assert.All(
            PinKey().Matches(hasProfile ? File.ReadAllText(Path.Combine(Repository.Root, $"firmware-profiles/{name}.toml")) : ""),
            pin => Assert.Contains(table, row => row.EndsWith($" GPIO {pin.Groups[1]}", StringComparison.Ordinal)));
    }

    [GeneratedRegex(@"^# ([\w.]+ = .*|\[\[\w+\]\])$", RegexOptions.Multiline)]
    private static partial Regex Suggestion();

    [GeneratedRegex(@"^\| (\d+) \| ([^|]+) \|", RegexOptions.Multiline)]
    private static partial Regex TableRow();

    [GeneratedRegex(@"^pin = (\d+)", RegexOptions.Multiline)]
    private static partial Regex PinKey();
}
