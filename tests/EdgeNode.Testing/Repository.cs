using Xunit;

namespace EdgeNode.Testing;

/// <summary>Places in and beside the checkout.</summary>
public static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>A file or folder of the real data beside the checkout. The test is skipped where that is absent.</summary>
    public static string SharedData(string relativePath)
    {
        string folder = Path.GetFullPath(Path.Combine(Root, "../shared/data"));
        Assert.SkipUnless(Directory.Exists(folder), "The real data in ../shared/data is absent.");
        return Path.Combine(folder, relativePath);
    }

    /// <summary>The folder of files that a released version wrote.</summary>
    public static string Release(string version) => Path.Combine(Root, "tests/releases", version);

    /// <summary>The <c>edgenode</c> of a released version, which test.sh builds from its commit. The test is skipped where that is absent.</summary>
    public static string ReleasedBinary(string version)
    {
        string path = Path.Combine(Root, "artifacts/releases", version, "edgenode");
        Assert.SkipUnless(File.Exists(path), $"Version {version} is not built. ./test.sh builds it, if the checkout has its history.");
        return path;
    }

    /// <summary>The <c>edgenode</c> under test: <c>EDGENODE_BINARY</c>, which test.sh sets to the AOT binary, or else the last build.</summary>
    public static string EdgeNode => Binary("EDGENODE_BINARY", "EdgeNode.Cli", "edgenode");

    /// <summary>The <c>edgenode-devnet</c> to test against: <c>EDGENODE_DEVNET_BINARY</c>, or else the last build.</summary>
    public static string DevNet => Binary("EDGENODE_DEVNET_BINARY", "EdgeNode.DevNet", "edgenode-devnet");

    private static string Binary(string variable, string project, string name)
    {
        string configuration = new DirectoryInfo(AppContext.BaseDirectory).Name;
        string path = Environment.GetEnvironmentVariable(variable) ?? Path.Combine(Root, "artifacts/bin", project, configuration, name);
        return File.Exists(path) ? path : throw new FileNotFoundException($"{path} is missing: run 'dotnet build src/{project}', or ./test.sh.");
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (folder is not null && !File.Exists(Path.Combine(folder.FullName, "EdgeNode.sln")))
        {
            folder = folder.Parent;
        }

        return folder?.FullName ?? throw new DirectoryNotFoundException("The tests must run inside the checkout.");
    }
}
