using EdgeNode.Chain;

namespace EdgeNode.Pipeline;

/// <summary>Finds the network that a user names.</summary>
internal static class Networks
{
    public const int MaxFileBytes = 16 << 20;

    /// <summary>A built-in network, or the one in a network file.</summary>
    /// <exception cref="FormatException">It is neither.</exception>
    public static NetworkFile Load(string nameOrPath)
    {
        if (NetworkFile.BuiltIn(nameOrPath) is { } builtIn)
        {
            return builtIn;
        }

        if (!File.Exists(nameOrPath))
        {
            throw new FormatException($"There is no network file {nameOrPath}. A network is mainnet, testnet or the path of such a file.");
        }

        string json = SmallFile.ReadText(nameOrPath, MaxFileBytes);
        try
        {
            return NetworkFile.Parse(json);
        }
        catch (FormatException error)
        {
            throw new FormatException($"{nameOrPath}: {error.Message}", error);
        }
    }
}
