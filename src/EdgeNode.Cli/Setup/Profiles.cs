using EdgeNode.Core;

namespace EdgeNode.Cli.Setup;

/// <summary>The files of <c>firmware-profiles/</c>, which are built in.</summary>
internal static class Profiles
{
    public const string Default = "default";

    private const string Prefix = "profiles/";

    public static IReadOnlyList<string> Names { get; } =
        [.. typeof(Profiles).Assembly.GetManifestResourceNames().Where(name => name.StartsWith(Prefix, StringComparison.Ordinal)).Select(name => name[Prefix.Length..]).Order()];

    public static string Text(string name)
    {
        using var reader = new StreamReader(typeof(Profiles).Assembly.GetManifestResourceStream(Prefix + name)
            ?? throw new UsageException($"There is no profile '{name}'.{Spelling.Suggest(name, Names)} The profiles are: {string.Join(", ", Names)}."));
        return reader.ReadToEnd();
    }
}
