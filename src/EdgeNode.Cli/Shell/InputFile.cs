using System.CommandLine;
using System.Text;
using EdgeNode.Core;
using EdgeNode.Formats;

namespace EdgeNode.Cli.Shell;

/// <summary>Opens what a command's FILE names. <c>-</c> is standard input.</summary>
internal static class InputFile
{
    public const int MaxPipedBytes = 1 << 30;

    public static Argument<string> Argument(string what) => new("FILE") { Description = $"{what}, or - for standard input." };

    public static string Name(string path) => path == "-" ? "standard input" : path;

    public static Stream Open(string path, int bufferSize = 0) =>
        path == "-" ? Console.OpenStandardInput()
        : path.Length == 0 || Directory.Exists(path) ? throw new UsageException($"'{path}' is not the name of a file to read.")
        : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize);

    public static byte[] ReadBytes(string path, int maxBytes) => SmallFile.Read(Open(path), Name(path), maxBytes);

    public static string ReadText(string path, int maxBytes) => SmallFile.ReadText(Open(path), Name(path), maxBytes);

    /// <summary>Runs a parser, and puts the file's name before its error.</summary>
    public static T Parse<T>(string path, Func<T> parse)
    {
        try
        {
            return parse();
        }
        catch (Exception error) when (error is FormatException or InvalidDataException)
        {
            throw new FormatException($"{Name(path)}: {error.Message}", error);
        }
    }

    /// <summary>A stream that can seek. A pipe is copied to a scratch file, though no further than its first bytes unless it begins with one of the tags.</summary>
    public static Stream OpenSeekable(string path, params string[] tags)
    {
        const int BufferBytes = 1 << 16;
        Stream input = Open(path, BufferBytes);
        if (input.CanSeek)
        {
            return input;
        }

        using Stream pipe = input;
        FileStream copy = ScratchFile.Create();
        byte[] buffer = new byte[BufferBytes];
        int count = pipe.ReadAtLeast(buffer, tags.Max(Encoding.UTF8.GetByteCount) + 2, throwOnEndOfStream: false);
        bool isTagged = tags.Any(tag => buffer.AsSpan().StartsWith(Encoding.UTF8.GetBytes(tag)));
        while (count > 0)
        {
            if (copy.Position + count > MaxPipedBytes)
            {
                copy.Dispose();
                throw new UsageException($"A pipe may bring at most {Words.Count(MaxPipedBytes, "byte")}. Save it as a file first.");
            }

            copy.Write(buffer, 0, count);
            count = isTagged ? pipe.Read(buffer) : 0;
        }

        copy.Position = 0;
        return copy;
    }
}
