using EdgeNode.Chain.Scripts;
using EdgeNode.Contracts;
using EdgeNode.Rules;
using Neo.Persistence;
using Neo.SmartContract;
using Neo.VM;
using ScriptBuilder = EdgeNode.Chain.Scripts.ScriptBuilder;

namespace EdgeNode.Chain.Tests.Support;

/// <summary>A compiled contract, deployed in the reference node's engine on a state of its own.</summary>
internal sealed class ReferenceContract
{
    private readonly DataCache state = Reference.Snapshot();
    private long sequence;

    public ReferenceContract(KeyPair key, params string[] rules)
    {
        Key = key;
        Terms = new ContractTerms("fridge", rules.Select(Rule.Parse), []);
        (Nef, Manifest) = ContractCompiler.Compile(Terms, key.PublicKey);
        Hash = Deploy(Nef, Manifest);
    }

    public KeyPair Key { get; }

    public ContractTerms Terms { get; }

    public Nef Nef { get; }

    public string Manifest { get; }

    public Hash160 Hash { get; }

    /// <summary>The time of the block that the engine supposes, which is just after genesis.</summary>
    public static long NowMillis => (long)NetworkFile.Genesis(default).TimeMillis;

    /// <summary>A contract whose method <c>ask</c> gives the mantissa of another's latest temperature.</summary>
    public static (Nef Nef, string Manifest) Reader(Hash160 other)
    {
        var start = new Label();
        byte[] script = new Assembler().BeginMethod(start, 0, 0).Push("temperature").Call(other, "latest", 1).Push(1).Emit(OpCode.PICKITEM, OpCode.RET).Assemble();
        return (new Nef("test", "", [], script), new Manifest("Reader", [new("ask", [], "Integer", 0, IsSafe: true)]).ToJson([], [new(other, ["latest"])], []));
    }

    public Hash160 Deploy(Nef nef, string manifest) =>
        new(((Neo.VM.Types.Array)Halted(new ScriptBuilder().Call(NativeContracts.Management, "deploy", nef.ToArray(), manifest)).ResultStack.Peek())[2].GetSpan());

    public ContractReading Sign(ContractReading reading) => (reading with { Sequence = ++sequence }).Sign(Key, Reference.Magic, Hash, Terms.Hash);

    public ApplicationEngine Record(ContractReading signed) => Run(signed.Record(new ScriptBuilder(), Hash));

    public string Ask(string method, params object?[] arguments) => AskOf(Hash, method, arguments);

    public string AskOf(Hash160 contract, string method, params object?[] arguments) =>
        Halted(new ScriptBuilder().Call(contract, method, arguments)).ResultStack.Peek() switch
        {
            Neo.VM.Types.Array items => string.Join(' ', items.Select(item => item.GetInteger())),
            var item => item.IsNull ? "null" : $"{item.GetInteger()}",
        };

    private ApplicationEngine Halted(ScriptBuilder script)
    {
        ApplicationEngine engine = Run(script);
        Assert.True(engine.State == VMState.HALT, engine.FaultException?.ToString());
        return engine;
    }

    private ApplicationEngine Run(ScriptBuilder script)
    {
        var sender = new Theirs.Transaction { Signers = [new Theirs.Signer { Account = new Neo.UInt160(Key.ScriptHash.AsSpan()) }], Attributes = [], Script = script.ToArray(), Witnesses = [] };
        DataCache changes = state.CloneCache();
        ApplicationEngine engine = ApplicationEngine.Run(sender.Script, changes, sender, settings: Reference.Settings);
        if (engine.State == VMState.HALT)
        {
            changes.Commit();
        }

        return engine;
    }
}
