using System.Text;

namespace EdgeNode.Pipeline;

/// <summary>Reads whole a file that should be small, and refuses one that is not, even if it is a pipe or a device.</summary>
internal static class SmallFile
{
    public static MemoryStream Read(string path, int maxBytes)
    {
        using FileStream file = File.OpenRead(path);
        var bytes = new MemoryStream();
        Span<byte> piece = stackalloc byte[4096];
        for (int count; (count = file.Read(piece)) > 0;)
        {
            bytes.Write(bytes.Length + count <= maxBytes ? piece[..count] : throw new FormatException($"{path} is too large: the limit is {Words.Count(maxBytes, "byte")}."));
        }

        bytes.Position = 0;
        return bytes;
    }

    /// <summary>The text of a file in UTF-8, or in whichever encoding its byte order mark gives.</summary>
    public static string ReadText(string path, int maxBytes)
    {
        using var reader = new StreamReader(Read(path, maxBytes), new UTF8Encoding(false, throwOnInvalidBytes: true));
        try
        {
            return reader.ReadToEnd();
        }
        catch (DecoderFallbackException error)
        {
            throw new FormatException($"{path} is not text in UTF-8. Save it in that encoding.", error);
        }
    }
}
