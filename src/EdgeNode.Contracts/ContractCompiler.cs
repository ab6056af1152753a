using System.Numerics;
using System.Text.Json.Nodes;
using EdgeNode.Chain;
using EdgeNode.Chain.Scripts;
using EdgeNode.Codec;
using EdgeNode.Rules;
using Neo.VM;
using static Neo.VM.OpCode;

namespace EdgeNode.Contracts;

/// <summary>
/// Compiles a stream's rules to a contract. Its storage has one serialized array for each channel, and one for all else: the state.
/// <c>record</c> unpacks the state into its first local variables, works on those, and packs them again.
/// </summary>
internal sealed class ContractCompiler
{
    /// <summary>A reading that is further ahead of its block is refused. One from a wrong clock would shut out all that follow.</summary>
    public const long MaxMillisAhead = TimeSpan.MillisecondsPerDay;

    // The state: four variables, and then three for each rule.
    private const int Sequence = 0;
    private const int Time = 1;
    private const int Breaches = 2;
    private const int Missed = 3;
    private const int FirstOfRules = 4;
    private const int VariablesPerRule = 3;

    // The arguments of record.
    private const int NewSequence = 0;
    private const int NewTime = 1;
    private const int Values = 2;
    private const int Signature = 3;

    // The phases of a rule with an allowance, after 0 for inside.
    private const int Outside = 1;
    private const int Breached = 2;

    private const int Secp256r1WithSha256 = 23;
    private const string StateKey = "s";
    private const string ChannelPrefix = "c";

    private readonly Assembler code = new();
    private readonly ContractTerms terms;
    private readonly byte[] deviceKey;

    private ContractCompiler(ContractTerms terms, byte[] deviceKey) => (this.terms, this.deviceKey) = (terms, deviceKey);

    private int StateSize => FirstOfRules + (VariablesPerRule * terms.Rules.Count);

    // The variables of record that are not stored: the value at hand, how many are left, and then a side for each rule.
    private int Channel => StateSize;

    private int Mantissa => StateSize + 1;

    private int Scale => StateSize + 2;

    private int ValuesLeft => StateSize + 3;

    /// <summary>The NEF, and the JSON of the manifest.</summary>
    public static (Nef Nef, string Manifest) Compile(ContractTerms terms, byte[] deviceKey) => new ContractCompiler(terms, deviceKey).Compile();

    /// <summary>
    /// The most that recording a reading can take: units of execution, and bytes of storage that are paid for. It is what is
    /// offered when there is no server to ask.
    /// </summary>
    public static (long Units, long StorageBytes) MostCost(ContractReading reading, int rules) => (
        330_000 + (reading.Values.Count * (130_000L + (rules * 200))) + (rules * 36_000L),
        32 + (rules * 20) + reading.Values.Sum(value => 20L + System.Text.Encoding.UTF8.GetByteCount(value.Channel) + value.Number.Mantissa.GetByteCount()));

    private static Parameter Integer(string name) => new(name, "Integer");

    /// <summary>For a rule with no allowance, the side of its last value. For one with an allowance, its phase.</summary>
    private static int Phase(int rule) => FirstOfRules + (VariablesPerRule * rule);

    /// <summary>When the open excursion began.</summary>
    private static int Since(int rule) => Phase(rule) + 1;

    /// <summary>How much of an allowance "in all" the earlier excursions have used.</summary>
    private static int Used(int rule) => Phase(rule) + 2;

    /// <summary>-1, 0 or 1 for the value in this reading, and null if it has none.</summary>
    private int Side(int rule) => ValuesLeft + 1 + rule;

    private (Nef Nef, string Manifest) Compile()
    {
        Label record = new(), latest = new(), breaches = new(), missed = new();
        WriteRecord(record);
        WriteLatest(latest);
        WriteGetter(breaches, Breaches);
        WriteGetter(missed, Missed);
        var nef = new Nef("EdgeNode contract 1", "", [], code.Assemble());

        ContractMethod[] methods =
        [
            new("record", [Integer("sequence"), Integer("time"), new("values", "Array"), new("signature", "Signature")], "Boolean", record.Offset, IsSafe: false),
            new("latest", [new("channel", "String")], "Array", latest.Offset, IsSafe: true),
            new("breaches", [], "Integer", breaches.Offset, IsSafe: true),
            new("missed", [], "Integer", missed.Offset, IsSafe: true),
        ];
        ContractEvent[] events =
        [
            new("Reading", [new("channel", "String"), Integer("time"), Integer("mantissa"), Integer("scale")]),
            new("Breach", [new("rule", "String"), Integer("since"), Integer("time")]),
        ];
        Permission[] permissions = [new(NativeContracts.StdLib, ["serialize", "deserialize"]), new(NativeContracts.CryptoLib, ["verifyWithECDsa"])];
        var extra = new JsonObject
        {
            ["device"] = Hash160.Of(StandardScripts.SingleKey(deviceKey)).ToAddress(),
            ["stream"] = terms.Stream,
            ["rules"] = new JsonArray([.. terms.Rules.Select(rule => (JsonNode)rule.Text)]),
        };
        return (nef, new Manifest($"EdgeNode {terms.Stream}", methods).ToJson(events, permissions, extra));
    }

    private void WriteRecord(Label start)
    {
        code.BeginMethod(start, locals: Side(terms.Rules.Count), arguments: 4);
        RequireSignature();
        code.Argument(NewTime).Syscall("System.Runtime.GetTime").Push(MaxMillisAhead).Emit(ADD).Unless(JMPLE, () => Throw("The reading is dated more than a day ahead."));
        LoadState();

        // One that is not the newest is no fault, so that the readings behind it in the same transaction still count.
        code.Argument(NewTime).Load(Time).Unless(JMPGT, () => code.Emit(PUSHF, RET));
        code.Argument(NewSequence).Load(Sequence).Emit(SUB, DEC, PUSH0, MAX).Load(Missed).Emit(ADD).Store(Missed);
        code.Argument(NewSequence).Store(Sequence).Argument(NewTime).Store(Time);
        KeepValues();
        for (int rule = 0; rule < terms.Rules.Count; rule++)
        {
            Judge(rule);
        }

        for (int variable = StateSize - 1; variable >= 0; variable--)
        {
            code.Load(variable);
        }

        code.Pack(StateSize).Call(NativeContracts.StdLib, "serialize", 1).Push(StateKey);
        Put().Emit(PUSHT, RET);
    }

    private void WriteLatest(Label start)
    {
        code.BeginMethod(start, locals: 0, arguments: 1).Push(ChannelPrefix).Argument(0).Emit(CAT);
        Get().Emit(RET);
    }

    private void WriteGetter(Label start, int variable)
    {
        code.BeginMethod(start, locals: 0, arguments: 0).Push(StateKey);
        Get().Emit(DUP, ISNULL).Unless(JMPIFNOT, () => code.Emit(DROP, PUSH0, RET)).Push(variable).Emit(PICKITEM, RET);
    }

    /// <summary>Builds <see cref="ContractReading.Message"/> from the network, this contract, its terms and the arguments.</summary>
    private void RequireSignature()
    {
        code.Push(Secp256r1WithSha256).Argument(Signature).Push(deviceKey);
        code.Argument(Values).Argument(NewTime).Argument(NewSequence).Push(terms.Hash.AsSpan().ToArray());
        code.Syscall("System.Runtime.GetExecutingScriptHash").Syscall("System.Runtime.GetNetwork").Push(ContractReading.Tag);
        code.Pack(7).Call(NativeContracts.StdLib, "serialize", 1).Call(NativeContracts.CryptoLib, "verifyWithECDsa", 4);
        code.Unless(JMPIF, () => Throw("The reading is not signed by this contract's device for its stream and limits."));
    }

    private void LoadState()
    {
        code.Push(StateKey);
        Get().Emit(DUP, ISNULL).Unless(JMPIFNOT, () => code.Emit(DROP).Emit([.. Enumerable.Repeat(PUSH0, StateSize)]).Pack(StateSize));
        code.Emit(UNPACK, DROP);
        for (int variable = 0; variable < StateSize; variable++)
        {
            code.Store(variable);
        }
    }

    /// <summary>Stores and announces each value, and notes its side for every rule on its channel.</summary>
    private void KeepValues()
    {
        var next = new Label();
        code.Argument(Values).Emit(UNPACK).Store(ValuesLeft);
        code.Mark(next).Load(ValuesLeft).Unless(JMPIFNOT, () =>
        {
            code.Emit(UNPACK, DROP).Store(Channel).Store(Mantissa).Store(Scale);
            code.Load(Scale).Load(Mantissa).Load(Time).Pack(3).Call(NativeContracts.StdLib, "serialize", 1).Push(ChannelPrefix).Load(Channel).Emit(CAT);
            Put().Load(Scale).Load(Mantissa).Load(Time).Load(Channel).Pack(4).Push("Reading").Syscall("System.Runtime.Notify");
            for (int rule = 0; rule < terms.Rules.Count; rule++)
            {
                NoteSide(terms.Rules[rule], Side(rule));
            }

            code.Load(ValuesLeft).Emit(DEC).Store(ValuesLeft).Jump(JMP, next);
        });
    }

    private void NoteSide(Rule rule, int side) => code.Load(Channel).Push(rule.Channel).Emit(EQUAL).Unless(JMPIFNOT, () =>
    {
        code.Push(0).Store(side);
        Compare(rule.Highest, inside: rule.IsStrict ? JMPLT : JMPLE, () => code.Push(1).Store(side));
        Compare(rule.Lowest, inside: rule.IsStrict ? JMPGT : JMPGE, () => code.Push(-1).Store(side));
    });

    /// <summary>Each of the two mantissas is multiplied by the other's power of ten, so nothing is rounded.</summary>
    private void Compare(Value? bound, OpCode inside, Action outside)
    {
        if (bound is { } value && ExactNumber.Of(value) is { } number)
        {
            code.Load(Mantissa).Push(BigInteger.Pow(10, number.Scale)).Emit(MUL);
            code.Push(10).Load(Scale).Emit(POW).Push(number.Mantissa).Emit(MUL).Unless(inside, outside);
        }
    }

    private void Judge(int rule)
    {
        if (ContractTerms.AllowanceMillis(terms.Rules[rule]) is { } allowance)
        {
            JudgeWithAllowance(rule, allowance);
            return;
        }

        // Each excursion is a breach, and a jump from one side to the other begins another.
        code.Load(Side(rule)).Emit(ISNULL).Unless(JMPIF, () => code.Load(Side(rule)).Load(Phase(rule)).Unless(JMPEQ, () =>
        {
            code.Load(Side(rule)).Store(Phase(rule));
            code.Load(Side(rule)).Unless(JMPIFNOT, () => CountBreach(rule, since: Time));
        }));
    }

    // An excursion lasts until a value inside comes, so any reading can show that it has lasted too long.
    private void JudgeWithAllowance(int rule, long allowanceMillis)
    {
        Assembler PushTimeOutside() => code.Load(Time).Load(Since(rule)).Emit(SUB).Load(Used(rule)).Emit(ADD);

        code.Load(Phase(rule)).Unless(JMPIF, () => code.Load(Side(rule)).Unless(JMPIFNOT, () => code.Push(Outside).Store(Phase(rule)).Load(Time).Store(Since(rule))));
        code.Load(Phase(rule)).Push(Outside).Unless(JMPNE, () => PushTimeOutside().Push(allowanceMillis).Unless(JMPLE, () =>
        {
            code.Push(Breached).Store(Phase(rule));
            CountBreach(rule, Since(rule));
        }));
        code.Load(Phase(rule)).Unless(JMPIFNOT, () => code.Load(Side(rule)).Emit(PUSH0, EQUAL).Unless(JMPIFNOT, () =>
        {
            code.Push(0).Store(Phase(rule));
            if (terms.Rules[rule].IsCumulative)
            {
                PushTimeOutside().Store(Used(rule));
            }
        }));
    }

    private void CountBreach(int rule, int since)
    {
        code.Load(Breaches).Emit(INC).Store(Breaches);
        code.Load(Time).Load(since).Push(terms.Rules[rule].Text).Pack(3).Push("Breach").Syscall("System.Runtime.Notify");
    }

    /// <summary>Replaces a key on the stack by the array that is stored under it, or by null.</summary>
    private Assembler Get() => code.Syscall("System.Storage.GetReadOnlyContext").Syscall("System.Storage.Get")
        .Emit(DUP, ISNULL).Unless(JMPIF, () => code.Call(NativeContracts.StdLib, "deserialize", 1));

    /// <summary>Takes a key, and under it a value, from the stack.</summary>
    private Assembler Put() => code.Syscall("System.Storage.GetContext").Syscall("System.Storage.Put");

    private void Throw(string message) => code.Push(message).Emit(THROW);
}
