using System.Globalization;
using System.Text;

namespace EdgeNode.Sensors.Kernel;

/// <summary>Reads the small text files of <c>/sys</c> and <c>/proc</c>.</summary>
internal static class KernelFile
{
    private const int MaxBytes = 4096;

    /// <summary>The file's beginning, in one call, because each call may make the driver measure again.</summary>
    public static string Read(string path)
    {
        Span<byte> bytes = stackalloc byte[MaxBytes];
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        return Encoding.UTF8.GetString(bytes[..file.Read(bytes)]).Trim();
    }

    /// <summary>The text, or null if there is no such file. Any other failure is thrown.</summary>
    public static string? Find(string path) => Path.Exists(path) ? Read(path) : null;

    public static decimal Number(string path) => Parse(Read(path), path);

    public static decimal Parse(string? text, string path) =>
        decimal.TryParse(text, NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out decimal number)
            ? number
            : throw new IOException($"{path} holds no number");
}
