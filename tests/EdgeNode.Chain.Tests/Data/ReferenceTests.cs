using EdgeNode.Chain.Scripts;
using EdgeNode.Pipeline.Anchoring;
using Neo.Extensions;
using Neo.SmartContract;
using Neo.SmartContract.Native;
using OpCode = Neo.VM.OpCode;

namespace EdgeNode.Chain.Tests.Data;

/// <summary>Holds our bytes, prices and verdicts equal to those of the Neo package.</summary>
public sealed class ReferenceTests
{
    private static readonly KeyPair[] Keys = [.. Enumerable.Range(0, 17).Select(_ => KeyPair.Generate())
        .OrderBy(key => Convert.ToHexString(key.PublicKey.AsSpan(1)), StringComparer.Ordinal)];

    [Fact]
    public void An_anchor_transaction_is_byte_for_byte_the_reference_nodes()
    {
        byte[] script = [0x40, 0x0C, 0x25, .. new byte[37]];
        Transaction ours = new Transaction(7, 0, 1_181_520, 120, [new Signer(Keys[0].ScriptHash)], [], script).SignedBy(Keys[0], Reference.Magic);
        Contract account = Contract.CreateSignatureContract(new Neo.Wallets.KeyPair(Keys[0].Secret.ToArray()).PublicKey);
        var theirs = new Theirs.Transaction
        {
            Nonce = 7,
            NetworkFee = 1_181_520,
            ValidUntilBlock = 120,
            Signers = [new() { Account = account.ScriptHash }],
            Attributes = [],
            Script = script,
            Witnesses = [new() { InvocationScript = ours.Witnesses[0].Invocation, VerificationScript = account.Script }],
        };

        Assert.Equal(theirs.ToArray(), ours.ToArray());
        Assert.Equal((theirs.Hash.ToString(), theirs.Size), (ours.Hash.ToString(), FeeRules.TransactionBytes));
        Assert.True(Reference.Accepts(ours));
        Assert.Equal((theirs.Size * 1000) + (30 * Helper.SignatureContractCost()), FeePolicy.Default.NetworkFee(FeeRules.TransactionBytes));
    }

    [Fact]
    public void Whatever_we_read_as_a_transaction_the_reference_node_reads_alike()
    {
        byte[] whole = Reference.EveryFeature().ToArray();
        int read = 0;
        foreach ((int at, int mask) in Enumerable.Range(0, whole.Length).SelectMany(at => new[] { (at, 0), (at, 1), (at, 0x10), (at, 0x80) }.Skip(at == 0 ? 0 : 1)))
        {
            byte[] bytes = [.. whole];
            bytes[at] ^= (byte)mask;
            if (Record.Exception(() => Transaction.Parse(bytes)) is { } refusal)
            {
                Assert.IsType<InvalidDataException>(refusal);
                Assert.True(Record.Exception(() => Assert.Equal(bytes, Reference.Read(bytes).ToArray())) is not null, $"Only we refuse byte {at}: {refusal.Message}");
                continue;
            }

            Assert.Equal(bytes, Transaction.Parse(bytes).ToArray());
            Assert.Equal(Reference.Read(bytes).Hash.ToString(), Transaction.Parse(bytes).Hash.ToString());
            read++;
        }

        Assert.InRange(read, whole.Length, (3 * whole.Length) - 100);
    }

    [Fact]
    public void Prices_system_calls_and_native_contracts_are_the_reference_nodes()
    {
        Assert.All(Enum.GetValues<OpCode>(), opcode => Assert.Equal((opcode, ApplicationEngine.OpCodePriceTable[(byte)opcode]), (opcode, Prices.Of(opcode))));
        Assert.All(ApplicationEngine.Services, service => Assert.Equal(service.Value.Name, Syscalls.Name(service.Key)));
        Assert.All(NativeContract.Contracts, contract => Assert.Equal(contract.Name, NativeContracts.Name(new Hash160(contract.Hash.ToArray()))));
    }

    [Fact]
    public void Scripts_are_built_as_the_reference_node_builds_them()
    {
        object?[] arguments = [null, true, -1, 16, 17, -129, 32_768, long.MinValue, "tëxt", new byte[255], new byte[256], new byte[65_536]];
        using var theirs = new Neo.VM.ScriptBuilder();
        Assert.Equal(theirs.EmitDynamicCall(NativeContract.GAS.Hash, "transfer", arguments).ToArray(), new ScriptBuilder().Call(NativeContracts.Gas, "transfer", arguments).ToArray());

        foreach ((int needed, int count) in new[] { (1, 1), (5, 7), (16, 17), (17, 17) })
        {
            byte[][] keys = [.. Keys.Take(count).Select(key => key.PublicKey).Shuffle()];
            var points = keys.Select(key => Neo.Cryptography.ECC.ECPoint.DecodePoint(key, Neo.Cryptography.ECC.ECCurve.Secp256r1)).ToArray();
            Assert.Equal(Contract.CreateMultiSigRedeemScript(needed, points), StandardScripts.MultiKey(needed, keys));
        }
    }

    [Fact]
    public void Merkle_roots_are_the_reference_nodes_and_every_path_leads_there()
    {
        for (int count = 1; count <= 33; count++)
        {
            Hash256[] ids = [.. Enumerable.Range(0, count).Select(n => Hash256.Of([(byte)n]))];
            var root = new Hash256(Neo.Cryptography.MerkleTree.ComputeRoot([.. ids.Select(id => new Neo.UInt256(id.AsSpan()))]).ToArray());
            Assert.True(TransactionTree.Matches(ids, root));
            Assert.False(TransactionTree.Matches([.. ids, ids[^1]], root));
            Assert.All(ids, (id, index) => Assert.Equal(root, TransactionTree.RootFromPath(id, index, TransactionTree.Path(ids, index))));
        }
    }

    [Fact]
    public void The_fast_path_the_VM_and_the_reference_node_agree_on_good_and_damaged_witnesses()
    {
        var random = new Random(4);
        var seen = new List<(bool Fast, bool Valid)>();
        for (int round = 0; round < 1000; round++)
        {
            KeyPair[] keys = Keys[..random.Next(1, 8)];
            int needed = random.Next(1, keys.Length + 1);
            byte[] script = keys.Length == 1 && round % 2 == 0 ? keys[0].VerificationScript : StandardScripts.MultiKey(needed, [.. keys.Select(key => key.PublicKey)]);
            List<KeyPair> signers = [.. keys.Index().OrderBy(_ => random.Next()).Take(needed).OrderBy(key => key.Index).Select(key => key.Item)];
            int damage = random.Next(9);
            byte[] Damaged(byte[] bytes, int when)
            {
                int at = random.Next(bytes.Length + 1);
                return damage != when || at == bytes.Length ? bytes : [.. bytes[..at], (byte)(bytes[at] ^ (1 << random.Next(8))), .. bytes[(at + 1)..]];
            }

            signers = damage switch { 0 => signers[1..], 1 => [.. signers, keys[^1]], 2 => [.. Enumerable.Reverse(signers)], 3 => [.. signers[1..], signers[^1]], 4 => [Keys[^1], .. signers[1..]], _ => signers };
            (Transaction transaction, Hash256 digest) = Witnessed(
                Damaged(script, 5), message => Damaged(StandardScripts.Invocation(signers.Select(key => key.Signature(message))), 6));

            Witness witness = transaction.Witnesses[0];
            (Verdict? fast, bool valid) = (StandardWitness.Check(witness, digest), Reference.Accepts(transaction));
            Assert.True(ScriptMachine.Verify(witness, digest).IsValid == valid && (fast?.IsValid ?? valid) == valid, Convert.ToHexString(transaction.ToArray()));
            seen.Add((fast is not null, valid));
        }

        Assert.All(new[] { (true, true), (true, false), (false, false) }, kind => Assert.Contains(kind, seen));
    }

    [Theory]
    [InlineData("1213", "9e1597", "Valid")] // 2 + 3 == 5
    [InlineData("1214", "9e1597", "Invalid")]
    [InlineData("11", "11", "Invalid")] // Two results.
    [InlineData("11", "45", "Invalid")] // None.
    [InlineData("", "0c0100", "Invalid")] // Bytes that are all zero.
    [InlineData("", "0c21000000000000000000000000000000000000000000000000000000000000000001", "Invalid")] // Too long to be true or false.
    [InlineData("", "c2", "Valid")] // An array.
    [InlineData("", "2200", "Invalid")] // It loops until its gas is gone.
    [InlineData("", "11400c", "Invalid")] // Malformed, where it is never reached.
    [InlineData("", "3b05000b3a4511", "Valid")] // It catches what it throws.
    [InlineData("", "41e97d38a0002097", "Valid")] // GetTrigger == Verification
    [InlineData("", "4100000000", "Invalid")]
    [InlineData("", "41f827ec8c", "NotCheckable")] // CheckWitness
    [InlineData("11", "", "NotCheckable")] // A deployed contract.
    public void Any_stateless_script_gets_the_reference_nodes_verdict(string invocation, string verification, string expected)
    {
        Transaction transaction = Witnessed(Convert.FromHexString(verification), _ => Convert.FromHexString(invocation)).Transaction;
        Assert.Equal((expected, expected == "Valid"), (transaction.CheckWitnesses(Reference.Magic)[0].Validity.ToString(), Reference.Accepts(transaction)));
    }

    [Fact]
    public void Random_scripts_end_in_the_same_state_for_the_same_gas()
    {
        var random = new Random(5);
        OpCode[] opcodes = [.. Enum.GetValues<OpCode>().Where(opcode => opcode is >= OpCode.DEPTH and not (>= OpCode.INITSSLOT and <= OpCode.STARG))];
        int halted = 0;
        for (int round = 0; round < 2000; round++)
        {
            byte[] script = [.. Enumerable.Range(0, 6).Select(_ => (byte)(OpCode.PUSHM1 + (byte)random.Next(5))), .. random.GetItems(opcodes, 3).Select(opcode => (byte)opcode)];
            using var ours = new ScriptMachine(null, Prices.MaxWitnessUnits);
            using ApplicationEngine theirs = Reference.Run(script);
            Assert.Equal((Convert.ToHexString(script), theirs.State, theirs.FeeConsumed), (Convert.ToHexString(script), ours.Run(script), ours.Units * Prices.DefaultFactor));
            halted += theirs.State == Neo.VM.VMState.HALT ? 1 : 0;
        }

        Assert.InRange(halted, 200, 1800);
    }

    [Fact]
    public void The_cache_of_keys_is_bounded()
    {
        Assert.All(Enumerable.Range(0, PublicKeys.MaxCachedKeys + 20), _ =>
        {
            KeyPair key = KeyPair.Generate();
            Assert.True(WitnessVerifier.Check(key.Sign([1]), key.ScriptHash, [1]).IsValid);
        });
        Assert.InRange(PublicKeys.CachedCount, PublicKeys.MaxCachedKeys, PublicKeys.MaxCachedKeys + 1);
    }

    [Fact]
    public void Threads_that_check_one_key_at_once_each_get_their_own_verdict()
    {
        KeyPair key = KeyPair.Generate();
        Witness witness = key.Sign([0]);
        bool[] verdicts = new bool[400];
        Parallel.For(0, verdicts.Length, i => verdicts[i] = WitnessVerifier.Check(witness, key.ScriptHash, [(byte)(i % 2)]).IsValid);
        Assert.Equal(Enumerable.Range(0, verdicts.Length).Select(i => i % 2 == 0), verdicts);
    }

    private static (Transaction Transaction, Hash256 Digest) Witnessed(byte[] verification, Func<byte[], byte[]> invocation)
    {
        var transaction = new Transaction(1, 0, 0, 1, [new Signer(Hash160.Of(verification))], [], [0x40]);
        byte[] message = Witness.Message(Reference.Magic, transaction.Hash);
        return (transaction.WithWitnesses(new Witness(invocation(message), verification)), Hash256.Of(message));
    }
}
