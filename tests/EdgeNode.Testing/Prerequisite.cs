using Xunit;

namespace EdgeNode.Testing;

/// <summary>What a test needs from outside. <c>test.sh</c> installs it all, so there a lack is a failure. Elsewhere the test is skipped.</summary>
public static class Prerequisite
{
    /// <summary>Whether <c>test.sh</c> runs the tests. It names the published binary.</summary>
    public static bool IsFullRun => Environment.GetEnvironmentVariable("EDGENODE_BINARY") is not null;

    public static void Require(bool isThere, string what)
    {
        Assert.SkipUnless(isThere || IsFullRun, $"{what} is missing. ./test.sh provides it.");
        Assert.True(isThere, $"{what} is missing.");
    }

    /// <summary>The path of a program, which is looked for on the PATH and in the system's own folders.</summary>
    public static string Program(string name)
    {
        string[] folders = [.. (Environment.GetEnvironmentVariable("PATH") ?? "").Split(':'), "/usr/sbin", "/sbin"];
        string? path = name.Contains('/', StringComparison.Ordinal) ? name : folders.Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        Require(path is not null, $"The program {name}");
        return path!;
    }
}
