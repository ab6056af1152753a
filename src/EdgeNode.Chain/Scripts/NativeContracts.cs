namespace EdgeNode.Chain.Scripts;

/// <summary>The contracts built into Neo, whose hashes are the same on every network.</summary>
internal static class NativeContracts
{
    private static readonly Dictionary<Hash160, string> Names = new[]
    {
        "ContractManagement", "StdLib", "CryptoLib", "LedgerContract", "NeoToken", "GasToken", "PolicyContract", "RoleManagement",
        "OracleContract", "Notary", "Treasury",
    }.ToDictionary(HashOf);

    public static Hash160 Gas { get; } = HashOf("GasToken");

    public static Hash160 Policy { get; } = HashOf("PolicyContract");

    /// <summary>Null when no native contract has this hash.</summary>
    public static string? Name(Hash160 hash) => Names.GetValueOrDefault(hash);

    /// <summary>A contract's hash comes from its deployer, its code's checksum and its name; the first two are zero here.</summary>
    public static Hash160 HashOf(string name) => Hash160.Of(
        new ScriptBuilder().Emit(Neo.VM.OpCode.ABORT).Push(new byte[Hash160.Size]).Push(0).Push(System.Text.Encoding.UTF8.GetBytes(name)).ToArray());
}
