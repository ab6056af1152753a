using EdgeNode.Cli.Files;
using EdgeNode.Pipeline;

namespace EdgeNode.Cli.Chain;

/// <summary>Reads all of a file or of standard input, up to a limit.</summary>
internal static class WholeInput
{
    public static byte[] Read(string path, int maxBytes)
    {
        using Stream input = InputFile.Open(path);
        byte[] bytes = new BinaryReader(input).ReadBytes(maxBytes + 1);
        return bytes.Length <= maxBytes ? bytes : throw new FormatException($"{InputFile.Name(path)} is too large: the limit is {Words.Count(maxBytes, "byte")}.");
    }

    /// <summary>In UTF-8, or in whichever encoding its byte order mark gives.</summary>
    public static string ReadText(string path, int maxBytes)
    {
        using var reader = new StreamReader(new MemoryStream(Read(path, maxBytes)));
        return reader.ReadToEnd();
    }
}
