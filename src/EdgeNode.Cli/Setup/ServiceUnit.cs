namespace EdgeNode.Cli.Setup;

/// <summary>What systemd's files say of the installed service.</summary>
internal static class ServiceUnit
{
    private const string Name = "edgenode.service";

    /// <summary>Of two files with one name, that in the earlier folder counts.</summary>
    private static readonly string[] Folders = ["etc/systemd/system", "run/systemd/system", "usr/local/lib/systemd/system", "usr/lib/systemd/system"];

    /// <summary>The names or numbers in <c>SupplementaryGroups=</c>, from the unit and then its drop-ins. An empty value clears those before.</summary>
    public static List<string> Groups(string root = "/")
    {
        string[] units = [.. Folders.Select(folder => Path.Combine(root, folder, Name))];
        IEnumerable<string> dropIns = units.Select(unit => unit + ".d").Where(Directory.Exists).SelectMany(folder => Directory.EnumerateFiles(folder, "*.conf"))
            .DistinctBy(Path.GetFileName).OrderBy(Path.GetFileName, StringComparer.Ordinal);
        List<string> groups = [];
        foreach (string line in units.Where(File.Exists).Take(1).Concat(dropIns.Where(File.Exists)).SelectMany(File.ReadLines))
        {
            if (line.Split('=', 2, StringSplitOptions.TrimEntries) is ["SupplementaryGroups", var value])
            {
                groups = value.Length == 0 ? [] : [.. groups, .. value.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)];
            }
        }

        return groups;
    }
}
