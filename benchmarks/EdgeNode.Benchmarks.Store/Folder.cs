namespace EdgeNode.Benchmarks.Store;

internal static class Folder
{
    /// <summary>The bytes of the files that lie directly in a folder.</summary>
    public static double Bytes(params string[] path) => new DirectoryInfo(Path.Combine(path)).EnumerateFiles().Sum(file => file.Length);
}
