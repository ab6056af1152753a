namespace EdgeNode.Chain.Scripts;

/// <summary>The contracts built into Neo, whose hashes are the same on every network.</summary>
internal static class NativeContracts
{
    private static readonly Dictionary<Hash160, string> Names = new[]
    {
        "ContractManagement", "StdLib", "CryptoLib", "LedgerContract", "NeoToken", "GasToken", "PolicyContract", "RoleManagement",
        "OracleContract", "Notary", "Treasury",
    }.ToDictionary(name => HashOf(name));

    public static Hash160 Gas { get; } = HashOf("GasToken");

    public static Hash160 Policy { get; } = HashOf("PolicyContract");

    public static Hash160 Management { get; } = HashOf("ContractManagement");

    public static Hash160 StdLib { get; } = HashOf("StdLib");

    public static Hash160 CryptoLib { get; } = HashOf("CryptoLib");

    /// <summary>By its name in any case, with or without "Token" or "Contract" at the end. Null when there is none.</summary>
    public static Hash160? Find(string name) =>
        Names.Values.FirstOrDefault(known => ((string[])["", "Token", "Contract"]).Any(end => known.Equals(name + end, StringComparison.OrdinalIgnoreCase))) is { } found ? HashOf(found) : null;

    /// <summary>Null when no native contract has this hash.</summary>
    public static string? Name(Hash160 hash) => Names.GetValueOrDefault(hash);

    /// <summary>A contract's hash comes from its deployer, its code's checksum and its name; the first two are zero for a native one.</summary>
    public static Hash160 HashOf(Hash160 deployer, uint checksum, string name) => Hash160.Of(
        new ScriptBuilder().Emit(Neo.VM.OpCode.ABORT).Push(deployer.AsSpan()).Push(checksum).Push(System.Text.Encoding.UTF8.GetBytes(name)).ToArray());

    public static Hash160 HashOf(string name) => HashOf(default, 0, name);
}
