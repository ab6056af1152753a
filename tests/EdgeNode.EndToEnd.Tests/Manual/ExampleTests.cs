using System.Text.RegularExpressions;

namespace EdgeNode.EndToEnd.Tests.Manual;

/// <summary>The manual's examples work as they are printed. The profiles have <c>ProfileTests</c>.</summary>
public sealed partial class ExampleTests
{
    private static readonly string Release = Repository.Release("0.1.0");

    public static TheoryData<string> PagesWithToml => [.. ManualPage.All.Where(page => page.Blocks.Exists(block => block.Language == "toml")).Select(page => page.Name)];

    [Theory]
    [MemberData(nameof(PagesWithToml))]
    public async Task Each_configuration_loads(string page)
    {
        using var folder = new TempFolder();
        foreach (CodeBlock block in new ManualPage(page).Blocks.Where(block => block.Language == "toml"))
        {
            // An example may name a public network or a broker, so none is run. With no option, init only reads the file.
            folder.Write("edgenode.toml", block.Text);
            (await Child.RunAsync(Repository.EdgeNode, "init", "--data", folder.Path)).Expect();
        }
    }

    [Fact]
    public async Task Each_program_compiles_against_the_packages_and_prints_what_stands_below_it()
    {
        using var folder = new TempFolder();
        List<Example> examples = [.. ManualPage.All.SelectMany(ExamplesOf)];
        WriteProject(folder, examples);
        (await Child.RunAsync("dotnet", "build", folder.Path, "--disable-build-servers", "--output", folder["out"])).Expect();

        Assert.Contains(examples, example => example.Output is not null);
        string[] arguments = [Path.Combine(Release, "fridge.proof"), Path.Combine(Release, "data/network.json"), "NiUT8Fxp8rySicQwEE9YRhg6PHyzz8uX97"];
        foreach ((int number, Example example) in examples.Index().Where(pair => pair.Item.Output is not null))
        {
            Assert.Equal(example.Output, (await Child.RunAsync("dotnet", [folder["out/examples.dll"], $"Example{number}", .. arguments])).Expect().Output);
        }
    }

    /// <summary>A block with no <c>using</c> goes on from the one before. A block of text right after one is what it prints.</summary>
    private static List<Example> ExamplesOf(ManualPage page)
    {
        List<Example> examples = [];
        string? before = null;
        foreach (CodeBlock block in page.Blocks)
        {
            if (block.Language == "csharp" && Directive().IsMatch(block.Text))
            {
                examples.Add(new Example(page.Name, block.Text));
            }
            else if (block.Language == "csharp")
            {
                examples[^1] = examples[^1] with { Code = examples[^1].Code + block.Text };
            }
            else if (block.Language == "text" && before == "csharp")
            {
                examples[^1] = examples[^1] with { Output = block.Text };
            }

            before = block.Language;
        }

        return examples;
    }

    /// <summary>One project holds all examples, each as a method. Other authors' libraries come from the cache that the build has filled.</summary>
    private static void WriteProject(TempFolder folder, List<Example> examples)
    {
        string package = Published.Find("packages", "EdgeNode.Rules.*.nupkg");
        string version = Path.GetFileNameWithoutExtension(package)["EdgeNode.Rules.".Length..];
        string cache = Environment.GetEnvironmentVariable("NUGET_PACKAGES") ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".nuget/packages");
        folder.Write("nuget.config", $"""
            <configuration>
              <packageSources><clear/><add key="built" value="{Path.GetDirectoryName(package)}"/><add key="cache" value="{cache}"/></packageSources>
              <packageSourceMapping>
                <packageSource key="built"><package pattern="EdgeNode.*"/></packageSource>
                <packageSource key="cache"><package pattern="*"/></packageSource>
              </packageSourceMapping>
            </configuration>
            """);
        folder.Write("examples.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <Nullable>enable</Nullable>
                <TreatWarningsAsErrors>true</TreatWarningsAsErrors>
                <UseAppHost>false</UseAppHost>
                <RestorePackagesPath>restored</RestorePackagesPath>
              </PropertyGroup>
              <ItemGroup><PackageReference Include="EdgeNode.Rules" Version="{version}"/></ItemGroup>
            </Project>
            """);
        folder.Write("Program.cs", """Type.GetType(args[0])!.GetMethod("Run")!.Invoke(null, [args[1..]]);""");
        foreach ((int number, Example example) in examples.Index())
        {
            string directives = string.Concat(Directive().Matches(example.Code).Select(match => match.Value));
            string body = Directive().Replace(example.Code, "");
            folder.Write($"{example.Page.Replace('/', '-')}-{number}.cs", $"{directives}static class Example{number} {{ public static void Run(string[] args) {{\n{body}}} }}");
        }
    }

    [GeneratedRegex(@"^using [\w.]+;\n", RegexOptions.Multiline)]
    private static partial Regex Directive();

    private sealed record Example(string Page, string Code, string? Output = null);
}
