namespace EdgeNode.EndToEnd.Tests;

/// <summary>What <c>publish.ps1</c> wrote. <c>test.sh</c> runs it first; without that, the tests that need it are skipped.</summary>
internal static class Published
{
    public static string Find(string folder, string pattern)
    {
        string path = Path.Combine(Repository.Root, "artifacts", folder);
        string? found = Directory.Exists(path) ? Directory.EnumerateFiles(path, pattern).MaxBy(File.GetLastWriteTimeUtc) : null;
        Prerequisite.Require(found is not null, $"artifacts/{folder}/{pattern}");
        return found!;
    }
}
