using System.Globalization;
using System.Runtime.InteropServices;

namespace EdgeNode.Cli.Wiring;

/// <summary>
/// The pages of the binary and of OpenSSL that are in this process's memory. Many are read only at the start, such as the packed
/// form of the runtime's type tables. Once released, the kernel can reuse them first, and it maps again any that is needed.
/// </summary>
internal static class ProgramPages
{
    private const string Mappings = "/proc/self/smaps";
    private const int DontNeed = 4;

    public static void Release()
    {
        string[] mapping = [];
        foreach (string line in File.Exists(Mappings) ? File.ReadLines(Mappings) : [])
        {
            if (char.IsAsciiHexDigitLower(line[0]))
            {
                mapping = line.Split(' ', 6, StringSplitOptions.RemoveEmptyEntries);
            }
            else if (line.StartsWith("Anonymous:", StringComparison.Ordinal) && line.EndsWith(" 0 kB", StringComparison.Ordinal) && IsProgram(mapping))
            {
                // The loader has changed none of these pages, so each can be read from the file again.
                nuint[] bounds = Array.ConvertAll(mapping[0].Split('-'), address => nuint.Parse(address, NumberStyles.HexNumber, CultureInfo.InvariantCulture));
                _ = Advise(bounds[0], bounds[1] - bounds[0], DontNeed);
            }
        }
    }

    private static bool IsProgram(string[] mapping) =>
        mapping is [_, "r--p" or "r-xp", _, _, _, var file] && (file == Environment.ProcessPath || file.Contains("/libcrypto.so", StringComparison.Ordinal));

    [DllImport("libc", EntryPoint = "madvise")]
    private static extern int Advise(nuint address, nuint length, int advice);
}
