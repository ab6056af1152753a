namespace EdgeNode.Benchmarks;

/// <summary>Places in and beside the checkout.</summary>
public static class Checkout
{
    public static string Root { get; } = RootAbove(AppContext.BaseDirectory);

    /// <summary>The real data beside the checkout. A suite must run without it, on data that it generates and labels so.</summary>
    public static string SharedData => Path.GetFullPath(Path.Combine(Root, "../shared/data"));

    /// <summary>The folder <c>artifacts/bench</c>, which this makes if need be.</summary>
    public static string Results => Directory.CreateDirectory(Path.Combine(Root, "artifacts/bench")).FullName;

    private static string RootAbove(string? folder) =>
        folder is null ? throw new DirectoryNotFoundException("A suite must run inside the checkout: use benchmarks/run.sh.")
        : File.Exists(Path.Combine(folder, "EdgeNode.sln")) ? folder
        : RootAbove(Path.GetDirectoryName(folder));
}
