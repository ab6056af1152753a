using EdgeNode.Core;
using EdgeNode.Pipeline;
using EdgeNode.Web;

namespace EdgeNode.Cli.Setup;

/// <summary>All of <c>edgenode.toml</c>. A key that no part has asked for is an error.</summary>
internal sealed record Configuration(NodeSettings Node, WebSettings Web)
{
    public const int MaxBytes = 256 << 10;

    private const int Version = 1;

    /// <summary>Reads the file. With none there, every key has its default.</summary>
    public static Configuration Read(string path) => Parse(File.Exists(path) ? SmallFile.ReadText(path, MaxBytes) : "", path);

    public static Configuration Parse(string text, string path)
    {
        SettingsTable root = Toml.Parse(text, path);
        if (root.Whole("version", 1, int.MaxValue) > Version)
        {
            throw new NewerFormatException(path);
        }

        var configuration = new Configuration(NodeSettings.Read(root), WebSettings.Read(root.Table("web")));
        root.RefuseUnknown();
        return configuration;
    }
}
