using System.Text;

namespace EdgeNode.Core;

/// <summary>Reads whole a file that should be small, and refuses one that is not, even if it is a pipe or a device.</summary>
internal static class SmallFile
{
    /// <summary>Takes over the stream. The name is for errors.</summary>
    public static byte[] Read(Stream input, string name, int maxBytes)
    {
        using Stream file = input;
        return TryRead(file, maxBytes) ?? throw new FormatException($"{name} is too large: the limit is {Words.Count(maxBytes, "byte")}.");
    }

    /// <summary>All that is left of a stream, or null if that is more than the limit.</summary>
    public static byte[]? TryRead(Stream input, int maxBytes)
    {
        var bytes = new MemoryStream();
        Span<byte> piece = stackalloc byte[4096];
        for (int count = input.Read(piece); count > 0; count = input.Read(piece))
        {
            if (bytes.Length + count > maxBytes)
            {
                return null;
            }

            bytes.Write(piece[..count]);
        }

        return bytes.ToArray();
    }

    public static string ReadText(string path, int maxBytes) => ReadText(File.OpenRead(path), path, maxBytes);

    /// <summary>The text of a file in UTF-8, or in whichever encoding its byte order mark gives.</summary>
    public static string ReadText(Stream input, string name, int maxBytes)
    {
        using var reader = new StreamReader(new MemoryStream(Read(input, name, maxBytes)), new UTF8Encoding(false, throwOnInvalidBytes: true));
        try
        {
            return reader.ReadToEnd();
        }
        catch (DecoderFallbackException error)
        {
            throw new FormatException($"{name} is not text in UTF-8. Save it in that encoding.", error);
        }
    }
}
