using System.Buffers;
using System.Numerics;
using System.Text;
using Neo.VM;

namespace EdgeNode.Chain.Scripts;

/// <summary>Writes a script, with the shortest instruction for each push, as Neo's wallets do.</summary>
internal sealed class ScriptBuilder
{
    public const int MaxIntegerBytes = 32;

    private const int AllCallFlags = 15;

    private readonly ArrayBufferWriter<byte> script = new();

    private WireWriter Writer => new(script);

    public ScriptBuilder Emit(OpCode opcode, ReadOnlySpan<byte> operand = default)
    {
        Writer.WriteByte((byte)opcode);
        Writer.WriteBytes(operand);
        return this;
    }

    public ScriptBuilder Push(BigInteger number)
    {
        if (number >= -1 && number <= 16)
        {
            return Emit((OpCode)((int)OpCode.PUSH0 + (int)number));
        }

        ArgumentOutOfRangeException.ThrowIfGreaterThan(number.GetByteCount(), MaxIntegerBytes);
        byte[] operand = new byte[BitOperations.RoundUpToPowerOf2((uint)number.GetByteCount())];
        operand.AsSpan().Fill(number.Sign < 0 ? byte.MaxValue : byte.MinValue);
        number.TryWriteBytes(operand, out _);
        return Emit(OpCode.PUSHINT8 + (byte)BitOperations.Log2((uint)operand.Length), operand);
    }

    public ScriptBuilder Push(ReadOnlySpan<byte> data)
    {
        (OpCode opcode, int width) = data.Length switch
        {
            <= byte.MaxValue => (OpCode.PUSHDATA1, 1),
            <= ushort.MaxValue => (OpCode.PUSHDATA2, 2),
            _ => (OpCode.PUSHDATA4, 4),
        };
        return Emit(opcode, [.. LowBytes(data.Length, width), .. data]);
    }

    public ScriptBuilder Syscall(uint id) => Emit(OpCode.SYSCALL, LowBytes(id, sizeof(uint)));

    /// <summary>Calls a contract's method. An argument is null, a bool, an integer, a text, bytes, a hash, or an array or map of such.</summary>
    public ScriptBuilder Call(Hash160 contract, string method, params object?[] arguments) =>
        PushArgument(arguments).CallWithPushedArguments(contract, method);

    /// <summary>Calls a contract's method with the array on top of the stack.</summary>
    public ScriptBuilder CallWithPushedArguments(Hash160 contract, string method) =>
        Push(AllCallFlags).PushArgument(method).PushArgument(contract).Syscall(Syscalls.ContractCall);

    public byte[] ToArray() => script.WrittenSpan.ToArray();

    private static byte[] LowBytes(long number, int count) => WireWriter.ToArray(writer => writer.WriteInt64(number))[..count];

    private ScriptBuilder PushArgument(object? argument) => argument switch
    {
        null => Emit(OpCode.PUSHNULL),
        bool flag => Emit(flag ? OpCode.PUSHT : OpCode.PUSHF),
        int number => Push(number),
        long number => Push(number),
        BigInteger number => Push(number),
        string text => Push(Encoding.UTF8.GetBytes(text)),
        byte[] bytes => Push(bytes),
        Hash160 hash => Push(hash.AsSpan()),
        Hash256 hash => Push(hash.AsSpan()),
        object?[] { Length: 0 } => Emit(OpCode.NEWARRAY0),
        object?[] items => Enumerable.Reverse(items).Aggregate(this, (_, item) => PushArgument(item)).Push(items.Length).Emit(OpCode.PACK),
        Dictionary<string, object?> map => map.Reverse().Aggregate(this, (_, pair) => PushArgument(pair.Value).PushArgument(pair.Key)).Push(map.Count).Emit(OpCode.PACKMAP),
        _ => throw new ArgumentException($"A script cannot push a {argument.GetType().Name}.", nameof(argument)),
    };
}
