using EdgeNode.Cli.Shell;
using EdgeNode.Contracts;

namespace EdgeNode.Cli.Commands;

/// <summary>A NEF and the manifest beside it.</summary>
internal static class ContractFiles
{
    public static string ManifestBeside(string nefPath) => Path.ChangeExtension(nefPath, "manifest.json");

    public static Nef ParseNef(string path, byte[] bytes) => InputFile.Parse(path, () => Nef.Parse(bytes));

    public static (Manifest Manifest, string Json) ReadManifest(string nefPath)
    {
        string path = ManifestBeside(nefPath);
        string json = File.Exists(path) ? InputFile.ReadText(path, Manifest.MaxBytes) : throw new FormatException($"There is no manifest {path} beside the NEF.");
        return (InputFile.Parse(path, () => Manifest.Parse(json)), json);
    }
}
