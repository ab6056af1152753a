using System.Globalization;
using System.Text;
using EdgeNode.Chain;
using EdgeNode.Core;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Cli.Setup;

/// <summary>
/// The device's key on disk: a line with the tag and version, then in version 1 the key as WIF, and in version 2 the word
/// <c>tpm</c>, the key's handle there and the public key. Only its owner can read it.
/// </summary>
internal static class KeyFile
{
    private const string Tag = "ENKY";
    private const string WithSecret = "1";
    private const string InTpm = "2";
    private const int MaxBytes = 4096;

    public static KeyPair Read(string path)
    {
        string[] words = SmallFile.ReadText(path, MaxBytes).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        try
        {
            return words switch
            {
                [Tag, WithSecret, var wif] => KeyPair.FromWif(wif),
                [Tag, InTpm, "tpm", ['0', 'x', .. { Length: 8 } handle], { Length: 66 } point] when P256.Decode(Convert.FromHexString(point)) is not null =>
                    new TpmKey(uint.Parse(handle, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture), Convert.FromHexString(point)).ToKeyPair(),
                [Tag, not (WithSecret or InTpm), ..] => throw new NewerFormatException(path),
                _ => throw new FormatException(),
            };
        }
        catch (FormatException error)
        {
            throw new IOException($"{path} is damaged. Put it back from a backup, or move it away and use 'edgenode key import'.", error);
        }
    }

    /// <exception cref="IOException">The file exists: a key is never overwritten.</exception>
    public static void Write(string path, KeyPair key) => Write(path, $"{Tag} {WithSecret}\n{key.ToWif()}\n");

    /// <inheritdoc cref="Write(string, KeyPair)"/>
    public static void Write(string path, TpmKey key) => Write(path, $"{Tag} {InTpm}\ntpm 0x{key.Handle:x8} {Convert.ToHexStringLower(key.PublicKey)}\n");

    private static void Write(string path, string text) =>
        DurableFiles.Write(path, overwrite: false, file => file.Write(Encoding.ASCII.GetBytes(text)), DurableFiles.OwnerOnly);
}
