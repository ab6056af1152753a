namespace EdgeNode.Chain;

/// <summary>Where a signer's witness counts. With none, it only pays the fees.</summary>
[Flags]
internal enum WitnessScopes : byte
{
    None = 0,
    CalledByEntry = 0x01,
    CustomContracts = 0x10,
    CustomGroups = 0x20,
    WitnessRules = 0x40,
    Global = 0x80,
}

/// <summary>An account that signs a transaction.</summary>
internal sealed record Signer(Hash160 Account, WitnessScopes Scopes = WitnessScopes.None)
{
    public const int MaxItems = 16;

    private const WitnessScopes Combinable =
        WitnessScopes.CalledByEntry | WitnessScopes.CustomContracts | WitnessScopes.CustomGroups | WitnessScopes.WitnessRules;

    public IReadOnlyList<Hash160> Contracts { get; init; } = [];

    /// <summary>Compressed public keys.</summary>
    public IReadOnlyList<byte[]> Groups { get; init; } = [];

    public IReadOnlyList<WitnessRule> Rules { get; init; } = [];

    public static Signer Read(ref WireReader reader)
    {
        Hash160 account = reader.ReadHash160();
        var scopes = (WitnessScopes)reader.ReadByte();
        if (scopes != WitnessScopes.Global && (scopes & ~Combinable) != 0)
        {
            throw reader.Error($"0x{(byte)scopes:X2} is not a signer's scope");
        }

        return new Signer(account, scopes)
        {
            Contracts = scopes.HasFlag(WitnessScopes.CustomContracts) ? reader.ReadList(MaxItems, static (ref from) => from.ReadHash160()) : [],
            Groups = scopes.HasFlag(WitnessScopes.CustomGroups) ? reader.ReadList(MaxItems, PublicKeys.Read) : [],
            Rules = scopes.HasFlag(WitnessScopes.WitnessRules) ? reader.ReadList(MaxItems, WitnessRule.Read) : [],
        };
    }

    public void Write(WireWriter writer)
    {
        writer.WriteHash160(Account);
        writer.WriteByte((byte)Scopes);
        if (Scopes.HasFlag(WitnessScopes.CustomContracts))
        {
            writer.WriteList(Contracts, static (contract, to) => to.WriteHash160(contract));
        }

        if (Scopes.HasFlag(WitnessScopes.CustomGroups))
        {
            writer.WriteList(Groups, static (group, to) => to.WriteBytes(group));
        }

        if (Scopes.HasFlag(WitnessScopes.WitnessRules))
        {
            writer.WriteList(Rules, static (rule, to) => rule.Write(to));
        }
    }
}
