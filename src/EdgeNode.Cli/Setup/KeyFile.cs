using System.Text;
using EdgeNode.Chain;
using EdgeNode.Core;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Cli.Setup;

/// <summary>The device's key on disk: a line with the tag and version, then the key as WIF. Only its owner can read it.</summary>
internal static class KeyFile
{
    private const string Tag = "ENKY";
    private const string Version = "1";
    private const int MaxBytes = 4096;

    public static KeyPair Read(string path)
    {
        string[] words = SmallFile.ReadText(path, MaxBytes).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        try
        {
            return words switch
            {
                [Tag, Version, var wif] => KeyPair.FromWif(wif),
                [Tag, not Version, ..] => throw new NewerFormatException(path),
                _ => throw new FormatException(),
            };
        }
        catch (FormatException error)
        {
            throw new IOException($"{path} is damaged. Put it back from a backup, or move it away and use 'edgenode key import'.", error);
        }
    }

    /// <exception cref="IOException">The file exists: a key is never overwritten.</exception>
    public static void Write(string path, KeyPair key) =>
        DurableFiles.Write(path, overwrite: false, file => file.Write(Encoding.ASCII.GetBytes($"{Tag} {Version}\n{key.ToWif()}\n")), DurableFiles.OwnerOnly);
}
