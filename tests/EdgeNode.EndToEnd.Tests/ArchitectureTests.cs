using System.Xml.Linq;

namespace EdgeNode.EndToEnd.Tests;

public sealed class ArchitectureTests
{
    private static readonly Dictionary<string, string[]> MayReference = new()
    {
        ["Codec"] = [],
        ["Chain"] = ["Codec"],
        ["Proofs"] = ["Codec", "Chain"],
        ["Rules"] = ["Proofs"],
        ["Contracts"] = ["Rules"],
        ["Core"] = ["Codec"],
        ["Formats"] = ["Core"],
        ["Sensors"] = ["Formats"],
        ["Network"] = ["Chain"],
        ["Storage"] = ["Proofs", "Core"],
        ["Mqtt"] = ["Formats"],
        ["Pipeline"] = ["Rules", "Contracts", "Sensors", "Network", "Storage", "Mqtt"],
        ["Web"] = ["Pipeline"],
        ["Cli"] = ["Pipeline", "Web"],
        ["DevNet"] = [],
    };

    private static IEnumerable<(string Name, string Folder)> Projects =>
        Directory.EnumerateDirectories(Path.Combine(Repository.Root, "src"), "EdgeNode.*").Select(folder => (Path.GetExtension(folder)[1..], folder));

    [Fact]
    public void Projects_reference_only_those_below_them() => Assert.All(Projects, project => Assert.Subset(
        MayReference[project.Name].ToHashSet(),
        XDocument.Load(Path.Combine(project.Folder, $"EdgeNode.{project.Name}.csproj")).Descendants("ProjectReference")
            .Select(reference => reference.Attribute("Include")!.Value.Split('.')[^2]).ToHashSet()));

    [Theory]
    [InlineData("using LiteDB", "Storage")]
    [InlineData("using MQTTnet", "Mqtt")]
    [InlineData("using Neo.Network", "DevNet")]
    [InlineData("using Iot.Device", "Sensors")]
    [InlineData("using System.Device", "Sensors")]
    public void One_project_alone_knows_a_library(string use, string project) => Assert.Equal([project], Projects.Where(one => Mentions(one.Folder, use)).Select(one => one.Name));

    [Fact]
    public void The_libraries_have_no_clock_file_or_socket() => Assert.DoesNotContain(
        Projects.Where(project => project.Name is "Codec" or "Chain" or "Proofs" or "Rules" or "Contracts"),
        project => Mentions(project.Folder, " File.", "FileStream", "System.Net.Sockets", "UtcNow", "TimeProvider"));

    [Theory]
    [InlineData("Storage", "Archive", "Database", "Recording", "Upkeep")]
    [InlineData("Mqtt", "Links")]
    [InlineData("Network", "Messages")]
    [InlineData("Sensors", "Chips", "Kernel", "Pins")]
    [InlineData("Web", "Events", "Http", "Queries", "Rpc")]
    public void A_projects_inner_folders_are_its_own(string owner, params string[] folders) => Assert.DoesNotContain(
        Projects.Where(project => project.Name != owner),
        project => Mentions(project.Folder, [.. folders.Select(folder => $"{owner}.{folder};")]));

    [Fact]
    public void A_project_opens_its_internals_only_to_projects_that_use_them() => Assert.All(Projects, project =>
    {
        IEnumerable<string> friends = XDocument.Load(Path.Combine(project.Folder, $"EdgeNode.{project.Name}.csproj")).Descendants("Friend")
            .SelectMany(friend => friend.Attribute("Include")!.Value.Split(';'));
        Assert.DoesNotContain(Projects, other => friends.Contains(other.Name) && !Mentions(other.Folder, $"using EdgeNode.{project.Name}"));
    });

    [Fact]
    public void The_store_holds_no_key() => Assert.False(Mentions(Projects.Single(project => project.Name == "Storage").Folder, "KeyPair"));

    [Fact]
    public void The_solution_has_every_project()
    {
        string solution = File.ReadAllText(Path.Combine(Repository.Root, "EdgeNode.sln"));
        Assert.All(FilesOfAllProjects("*.csproj"), project => Assert.Contains(Path.GetFileName(project), solution, StringComparison.Ordinal));
    }

    [Fact]
    public void Usings_are_in_the_formatters_order() => Assert.All(
        FilesOfAllProjects("*.cs"),
        file =>
        {
            string[] names = [.. File.ReadLines(file).TakeWhile(line => line.StartsWith("using ", StringComparison.Ordinal) && line.Count(' ') == 1).Select(line => line["using ".Length..^1])];
            Assert.Equal(names.OrderBy(name => name.Split('.')[0] != "System").ThenBy(name => name, StringComparer.OrdinalIgnoreCase), names);
        });

    private static IEnumerable<string> FilesOfAllProjects(string pattern) =>
        ((string[])["src", "tests", "benchmarks"]).SelectMany(folder => Directory.EnumerateFiles(Path.Combine(Repository.Root, folder), pattern, SearchOption.AllDirectories));

    private static bool Mentions(string folder, params string[] texts) =>
        Directory.EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories).Select(File.ReadAllText).Any(source => texts.Any(text => source.Contains(text, StringComparison.Ordinal)));
}
