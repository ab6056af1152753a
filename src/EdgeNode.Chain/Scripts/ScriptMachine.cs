using System.Diagnostics.CodeAnalysis;
using Neo.VM;
using Neo.VM.Types;
using Array = Neo.VM.Types.Array;

namespace EdgeNode.Chain.Scripts;

/// <summary>NeoVM with a gas meter and the system calls that need no chain state.</summary>
internal sealed class ScriptMachine : ExecutionEngine
{
    private const int VerificationTrigger = 0x20;

    private static readonly JumpTable Instructions = MakeInstructions();

    private readonly Hash256? digest;
    private readonly long maxUnits;

    /// <param name="digest">The SHA-256 of the message that signatures must be over; null when there is none.</param>
    /// <param name="maxUnits">The script faults when it would use more.</param>
    public ScriptMachine(Hash256? digest, long maxUnits)
        : base(Instructions) => (this.digest, this.maxUnits) = (digest, maxUnits);

    public long Units { get; private set; }

    /// <summary>Why the script faulted.</summary>
    public string? Fault { get; private set; }

    /// <summary>Whether it faulted only because it asked for something that a full node would have known.</summary>
    public bool NeedsChainState { get; private set; }

    /// <summary>Judges any witness by the reference node's rule: both scripts well-formed, then exactly one result, which is true.</summary>
    public static Verdict Verify(Witness witness, in Hash256 digest)
    {
        if (Parse(witness.Invocation) is not { } invocation || Parse(witness.Verification) is not { } verification)
        {
            return Verdict.Invalid("a script of the witness is malformed");
        }

        if (verification.Length == 0)
        {
            return Verdict.NotCheckable("the witness defers to a deployed contract, which takes chain state to run");
        }

        using var machine = new ScriptMachine(digest, Prices.MaxWitnessUnits);
        machine.LoadScript(verification);
        machine.LoadScript(invocation);
        return machine.Execute() == VMState.HALT ? machine.Judge()
            : machine.NeedsChainState ? Verdict.NotCheckable(machine.Fault!)
            : Verdict.Invalid($"the witness faults: {machine.Fault}");
    }

    /// <summary>A script whose every instruction and jump is sound, or else null.</summary>
    public static Script? Parse(byte[] script)
    {
        try
        {
            return new Script(script, strictMode: true);
        }
        catch (Exception error) when (IsMalformed(error))
        {
            return null;
        }
    }

    /// <summary>Whether an error is one of those with which Neo.VM refuses to decode a script.</summary>
    public static bool IsMalformed(Exception error) => error is BadScriptException or OverflowException or ArgumentException or IndexOutOfRangeException;

    /// <summary>Runs a script as it comes, so that a malformed instruction faults only when it is reached.</summary>
    public VMState Run(byte[] script)
    {
        LoadScript(script);
        return Execute();
    }

    protected override void PreExecuteInstruction(Instruction instruction) => Charge(Prices.Of(instruction.OpCode));

    protected override void OnFault(Exception ex)
    {
        Fault = ex.Message;
        base.OnFault(ex);
    }

    // Neo.VM finds its instructions and their operand sizes by reflection, so trimming must be told to keep them.
    [DynamicDependency(DynamicallyAccessedMemberTypes.PublicMethods, typeof(JumpTable))]
    [DynamicDependency(DynamicallyAccessedMemberTypes.PublicFields, typeof(OpCode))]
    private static JumpTable MakeInstructions() => new()
    {
        [OpCode.SYSCALL] = static (machine, instruction) => ((ScriptMachine)machine).Syscall(instruction.TokenU32),
    };

    private static ReadOnlyMemory<byte> Bytes(StackItem item) =>
        item.IsNull ? throw new InvalidOperationException("a key or signature is null") : item.GetSpan().ToArray();

    private Verdict Judge()
    {
        try
        {
            return ResultStack.Count != 1 ? Verdict.Invalid($"the witness leaves {ResultStack.Count} results, not one")
                : ResultStack.Peek().GetBoolean() ? Verdict.Valid
                : Verdict.Invalid("the witness evaluates to false");
        }
        catch (InvalidCastException)
        {
            return Verdict.Invalid("the witness's result is neither true nor false");
        }
    }

    private void Charge(long units)
    {
        Units += units;
        if (Units > maxUnits)
        {
            throw new InvalidOperationException($"it uses more than the {maxUnits * Prices.DefaultFactor / 1e8m} GAS allowed");
        }
    }

    private void Syscall(uint id)
    {
        string name = Syscalls.Name(id) ?? throw new InvalidOperationException($"0x{id:x8} is not a system call");
        switch (name)
        {
            case "System.Crypto.CheckSig":
                Charge(Prices.SignatureCheck);
                Push(CheckSignatures(keys: [Bytes(Pop())], signatures: [Bytes(Pop())]));
                break;
            case "System.Crypto.CheckMultisig":
                ReadOnlyMemory<byte>[] keys = PopList();
                Charge(Prices.SignatureCheck * keys.Length);
                Push(CheckSignatures(keys, PopList()));
                break;
            case "System.Runtime.Platform":
                Constant("NEO");
                break;
            case "System.Runtime.GetTrigger":
                Constant(VerificationTrigger);
                break;
            case "System.Runtime.GetAddressVersion":
                Constant(Hash160.AddressVersion);
                break;
            default:
                NeedsChainState = true;
                throw new InvalidOperationException($"the script calls {name}, which takes a full node to answer");
        }
    }

    private void Constant(StackItem value)
    {
        Charge(8);
        Push(value);
    }

    private bool CheckSignatures(ReadOnlyMemory<byte>[] keys, ReadOnlyMemory<byte>[] signatures) =>
        signatures.Length == 0 || signatures.Length > keys.Length
            ? throw new InvalidOperationException($"{signatures.Length} signatures cannot be checked against {keys.Length} keys")
            : StandardWitness.Match(keys, signatures, digest ?? throw new InvalidOperationException("there is no message to check a signature against"));

    /// <summary>An array, or a count and that many items. The result is in the order of pushing: an array's first item comes last.</summary>
    private ReadOnlyMemory<byte>[] PopList()
    {
        StackItem top = Pop();
        IEnumerable<StackItem> items = top is Array array ? array : Enumerable.Range(0, (int)top.GetInteger()).Select(_ => Pop());
        var list = new List<ReadOnlyMemory<byte>>();
        foreach (StackItem item in items)
        {
            list.Add(Bytes(item));
        }

        list.Reverse();
        return [.. list];
    }
}
