using Neo;
using Neo.Extensions;
using Neo.Network.P2P.Payloads.Conditions;
using Neo.Persistence.Providers;
using Neo.SmartContract;

namespace EdgeNode.Chain.Tests.Support;

/// <summary>The Neo package, which is the reference node, as the judge of our bytes and verdicts.</summary>
internal static class Reference
{
    public const uint Magic = 0x7E57;

    private static readonly Neo.Cryptography.ECC.ECPoint Group = new Neo.Wallets.KeyPair([.. Enumerable.Repeat((byte)7, 32)]).PublicKey;
    private static readonly Lazy<NeoSystem> Node = new(() => new NeoSystem(Settings!, new MemoryStoreProvider()));

    public static ProtocolSettings Settings { get; } = ProtocolSettings.Default with { Network = Magic, StandbyCommittee = [Group], ValidatorsCount = 1, SeedList = [] };

    public static Theirs.Transaction Read(byte[] transaction) => transaction.AsSerializable<Theirs.Transaction>();

    public static bool Accepts(Transaction transaction) => Read(transaction.ToArray()).VerifyWitnesses(Settings, Node.Value.StoreView, 150_000_000);

    /// <summary>The state after genesis. What is changed in it is seen by nobody else.</summary>
    public static Neo.Persistence.DataCache Snapshot() => Node.Value.GetSnapshotCache();

    public static ApplicationEngine Run(byte[] script) => ApplicationEngine.Run(script, Node.Value.StoreView, settings: Settings);

    /// <summary>A transaction with every scope, condition and attribute, signed by its three signers.</summary>
    public static Theirs.Transaction EveryFeature()
    {
        KeyPair[] keys = [KeyPair.Generate(), KeyPair.Generate(), KeyPair.Generate()];
        UInt160 contract = Neo.SmartContract.Native.NativeContract.GAS.Hash;
        Theirs.Conditions.WitnessCondition[] leaves =
        [
            new BooleanCondition { Expression = true }, new ScriptHashCondition { Hash = contract }, new GroupCondition { Group = Group },
            new CalledByEntryCondition(), new CalledByContractCondition { Hash = contract }, new CalledByGroupCondition { Group = Group },
        ];
        var transaction = new Theirs.Transaction
        {
            Nonce = uint.MaxValue,
            SystemFee = 1L << 40,
            NetworkFee = 123,
            ValidUntilBlock = 5760,
            Signers =
            [
                new() { Account = new(keys[0].ScriptHash.AsSpan()), Scopes = Theirs.WitnessScope.None },
                new() { Account = new(keys[1].ScriptHash.AsSpan()), Scopes = Theirs.WitnessScope.Global },
                new()
                {
                    Account = new(keys[2].ScriptHash.AsSpan()),
                    Scopes = (Theirs.WitnessScope)0x71,
                    AllowedContracts = [contract],
                    AllowedGroups = [Group],
                    Rules =
                    [
                        new() { Action = Theirs.WitnessRuleAction.Allow, Condition = new AndCondition { Expressions = leaves } },
                        new() { Action = Theirs.WitnessRuleAction.Deny, Condition = new NotCondition { Expression = new OrCondition { Expressions = leaves[..2] } } },
                    ],
                },
            ],
            Attributes =
            [
                new Theirs.HighPriorityAttribute(), new Theirs.OracleResponse { Id = 9, Code = Theirs.OracleResponseCode.Success, Result = new byte[] { 1, 2 } },
                new Theirs.NotValidBefore { Height = 7 }, new Theirs.Conflicts { Hash = new(Hash256.Of([1]).AsSpan()) },
                new Theirs.Conflicts { Hash = new(Hash256.Of([2]).AsSpan()) }, new Theirs.NotaryAssisted { NKeys = 3 },
            ],
            Script = Enumerable.Repeat((byte)0x21, 260).ToArray(),
            Witnesses = [],
        };
        transaction.Witnesses = [.. keys.Select(key => key.Sign(Neo.Network.P2P.Helper.GetSignData(transaction, Magic)))
            .Select(witness => new Theirs.Witness { InvocationScript = witness.Invocation, VerificationScript = witness.Verification })];
        return transaction;
    }
}
