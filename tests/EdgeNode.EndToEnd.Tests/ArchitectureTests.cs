using System.Xml.Linq;

namespace EdgeNode.EndToEnd.Tests;

public sealed class ArchitectureTests
{
    private static readonly Dictionary<string, string[]> MayReference = new()
    {
        ["Codec"] = [],
        ["Chain"] = ["Codec"],
        ["Proofs"] = ["Codec", "Chain"],
        ["Network"] = ["Chain"],
        ["Storage"] = ["Proofs"],
        ["Sources"] = ["Codec"],
        ["Mqtt"] = ["Proofs", "Sources"],
        ["Pipeline"] = ["Codec", "Chain", "Proofs", "Network", "Storage", "Sources", "Mqtt"],
        ["Web"] = ["Pipeline"],
        ["Cli"] = ["Pipeline", "Web"],
        ["DevNet"] = [],
    };

    private static IEnumerable<(string Name, string Folder)> Projects =>
        Directory.EnumerateDirectories(Path.Combine(Repository.Root, "src")).Select(folder => (Path.GetExtension(folder)[1..], folder));

    [Fact]
    public void Projects_reference_only_those_below_them() => Assert.All(Projects, project => Assert.Subset(
        MayReference[project.Name].ToHashSet(),
        XDocument.Load(Path.Combine(project.Folder, $"EdgeNode.{project.Name}.csproj")).Descendants("ProjectReference")
            .Select(reference => reference.Attribute("Include")!.Value.Split('.')[^2]).ToHashSet()));

    [Theory]
    [InlineData("using LiteDB", "Storage")]
    [InlineData("using MQTTnet", "Mqtt")]
    [InlineData("using Neo.Network", "DevNet")]
    [InlineData("using Iot.Device", "Sources")]
    public void One_project_alone_knows_a_library(string use, string project) => Assert.Equal([project], Projects.Where(one => Mentions(one.Folder, use)).Select(one => one.Name));

    [Fact]
    public void Codec_chain_and_proofs_have_no_clock_file_or_socket() => Assert.DoesNotContain(
        Projects.Where(project => project.Name is "Codec" or "Chain" or "Proofs"),
        project => Mentions(project.Folder, " File.", "FileStream", "System.Net.Sockets", "UtcNow", "TimeProvider"));

    [Fact]
    public void The_solution_has_every_project()
    {
        string solution = File.ReadAllText(Path.Combine(Repository.Root, "EdgeNode.sln"));
        Assert.All(
            ((string[])["src", "tests", "benchmarks"]).SelectMany(folder => Directory.EnumerateFiles(Path.Combine(Repository.Root, folder), "*.csproj", SearchOption.AllDirectories)),
            project => Assert.Contains(Path.GetFileName(project), solution, StringComparison.Ordinal));
    }

    private static bool Mentions(string folder, params string[] texts) =>
        Directory.EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories).Select(File.ReadAllText).Any(source => texts.Any(text => source.Contains(text, StringComparison.Ordinal)));
}
