using EdgeNode.Chain;
using EdgeNode.Core;

namespace EdgeNode.Pipeline.Anchoring;

/// <summary>Finds the network that a user names.</summary>
internal static class Networks
{
    public static NotAvailableException NoneConfigured() =>
        new("No network is configured, so nothing is anchored. Choose one with 'edgenode init --network testnet'.");

    /// <summary>The trust roots that count: the one named, or else the two built in.</summary>
    public static NetworkFile[] Roots(string? nameOrPath) => nameOrPath is null ? [NetworkFile.MainNet, NetworkFile.TestNet] : [Load(nameOrPath)];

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

        string json = SmallFile.ReadText(nameOrPath, NetworkFileJson.MaxBytes);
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
