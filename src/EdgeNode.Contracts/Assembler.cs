using System.Numerics;
using System.Text;
using EdgeNode.Chain;
using EdgeNode.Chain.Scripts;
using OpCode = Neo.VM.OpCode;

namespace EdgeNode.Contracts;

/// <summary>A place in a script. Its offset is known once the script is assembled.</summary>
internal sealed class Label
{
    public int Offset { get; set; } = -1;
}

/// <summary>Writes a script with labels. A jump takes its short form wherever that reaches.</summary>
internal sealed class Assembler
{
    private const int ShortJumpBytes = 2;
    private const int LongJumpBytes = 5;

    /// <summary>The slots from 0 to 6 have an opcode each.</summary>
    private const int SlotsWithOpcode = 7;

    private readonly List<Piece> pieces = [];

    public Assembler Emit(params ReadOnlySpan<OpCode> opcodes)
    {
        foreach (OpCode opcode in opcodes)
        {
            Add(script => script.Emit(opcode));
        }

        return this;
    }

    public Assembler Push(BigInteger number) => Add(script => script.Push(number));

    public Assembler Push(byte[] bytes) => Add(script => script.Push(bytes));

    public Assembler Push(string text) => Push(Encoding.UTF8.GetBytes(text));

    /// <summary>Makes an array of the top items, the topmost first.</summary>
    public Assembler Pack(int count) => Push(count).Emit(OpCode.PACK);

    public Assembler Syscall(string name) => Add(script => script.Syscall(Syscalls.Id(name)));

    /// <summary>Calls a contract with the top items, of which the topmost is the first argument.</summary>
    public Assembler Call(Hash160 contract, string method, int arguments) => Pack(arguments).Add(script => script.CallWithPushedArguments(contract, method));

    public Assembler BeginMethod(Label start, int locals, int arguments) =>
        locals + arguments == 0 ? Mark(start) : Mark(start).Add(script => script.Emit(OpCode.INITSLOT, [checked((byte)locals), checked((byte)arguments)]));

    public Assembler Argument(int index) => Slot(OpCode.LDARG0, index);

    public Assembler Load(int local) => Slot(OpCode.LDLOC0, local);

    public Assembler Store(int local) => Slot(OpCode.STLOC0, local);

    public Assembler Mark(Label label) => Add(new Piece([]) { Marks = label });

    /// <param name="jump">The short form. The long one is the next opcode.</param>
    /// <param name="target">Where to, before or after.</param>
    public Assembler Jump(OpCode jump, Label target) => Add(new Piece([(byte)jump, 0]) { Target = target });

    /// <summary>What <paramref name="body"/> writes is run unless the conditional jump is taken.</summary>
    public Assembler Unless(OpCode jump, Action body)
    {
        var end = new Label();
        Jump(jump, end);
        body();
        return Mark(end);
    }

    /// <summary>Gives the script, and sets the offset of every label.</summary>
    public byte[] Assemble()
    {
        // Widening one jump may put another's target out of reach. Jumps only grow, so this ends.
        for (bool hasGrown = true; hasGrown;)
        {
            PlacePieces();
            List<Piece> tooShort = pieces.FindAll(piece => piece is { Target: not null, Bytes.Length: ShortJumpBytes, Distance: < sbyte.MinValue or > sbyte.MaxValue });
            tooShort.ForEach(piece => piece.Bytes = [(byte)(piece.Bytes[0] + 1), .. new byte[LongJumpBytes - 1]]);
            hasGrown = tooShort.Count > 0;
        }

        foreach (Piece jump in pieces.Where(piece => piece.Target is not null))
        {
            byte[] distance = WireWriter.ToArray(writer => writer.WriteUInt32((uint)jump.Distance));
            Span<byte> operand = jump.Bytes.AsSpan(1);
            distance.AsSpan(0, operand.Length).CopyTo(operand);
        }

        return [.. pieces.SelectMany(piece => piece.Bytes)];
    }

    private void PlacePieces()
    {
        int offset = 0;
        foreach (Piece piece in pieces)
        {
            piece.Offset = offset;
            piece.Marks?.Offset = offset;
            offset += piece.Bytes.Length;
        }
    }

    private Assembler Slot(OpCode first, int index) =>
        Add(script => index < SlotsWithOpcode ? script.Emit(first + (byte)index) : script.Emit(first + SlotsWithOpcode, [checked((byte)index)]));

    private Assembler Add(Func<ScriptBuilder, ScriptBuilder> write) => Add(new Piece(write(new ScriptBuilder()).ToArray()));

    private Assembler Add(Piece piece)
    {
        pieces.Add(piece);
        return this;
    }

    private sealed class Piece(byte[] bytes)
    {
        public byte[] Bytes { get; set; } = bytes;

        public int Offset { get; set; }

        public Label? Marks { get; init; }

        public Label? Target { get; init; }

        public int Distance => Target!.Offset >= 0 ? Target.Offset - Offset : throw new InvalidOperationException("A jump leads to a label that is not marked.");
    }
}
