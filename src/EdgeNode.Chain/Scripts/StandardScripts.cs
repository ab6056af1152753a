using System.Buffers.Binary;
using Neo.VM;

namespace EdgeNode.Chain.Scripts;

/// <summary>Writes and recognizes the scripts of ordinary accounts: one key, or m of n keys.</summary>
internal static class StandardScripts
{
    /// <summary>As many as fit in a witness.</summary>
    public const int MaxKeys = 29;

    private const int SyscallSize = 5;

    public static byte[] SingleKey(ReadOnlySpan<byte> key) => new ScriptBuilder().Push(key).Syscall(Syscalls.CheckSig).ToArray();

    public static byte[] MultiKey(int needed, IReadOnlyCollection<byte[]> keys)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(needed, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(needed, keys.Count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(keys.Count, MaxKeys, nameof(keys));
        ScriptBuilder script = new ScriptBuilder().Push(needed);
        foreach (byte[] key in InScriptOrder(keys))
        {
            script.Push(key);
        }

        return script.Push(keys.Count).Syscall(Syscalls.CheckMultisig).ToArray();
    }

    /// <summary>The script of a set of validators, of whom more than two thirds must sign.</summary>
    public static byte[] Validators(IReadOnlyCollection<byte[]> keys) => MultiKey(keys.Count - ((keys.Count - 1) / 3), keys);

    /// <summary>Compressed keys by ascending X, which is also the order that their signatures must have.</summary>
    public static IEnumerable<byte[]> InScriptOrder(IEnumerable<byte[]> keys) => keys.OrderBy(key => Convert.ToHexString(key.AsSpan(1)), StringComparer.Ordinal);

    public static byte[] Invocation(IEnumerable<byte[]> signatures) =>
        signatures.Aggregate(new ScriptBuilder(), (script, signature) => script.Push(signature)).ToArray();

    /// <summary>The keys of a standard verification script, or null when it is another kind.</summary>
    public static ReadOnlyMemory<byte>[]? ReadKeys(ReadOnlyMemory<byte> script, out int needed)
    {
        needed = 1;
        if (script.Length < SyscallSize || script.Span[^SyscallSize] != (byte)OpCode.SYSCALL)
        {
            return null;
        }

        uint call = BinaryPrimitives.ReadUInt32LittleEndian(script.Span[^4..]);
        ReadOnlyMemory<byte> body = script[..^SyscallSize];
        if (call == Syscalls.CheckSig)
        {
            return ReadPushes(body, PublicKeys.Size) is { Length: 1 } key ? key : null;
        }

        needed = TakeNumber(ref body);
        int keyBytes = body.Length - (body.Length % (PublicKeys.Size + 2));
        ReadOnlyMemory<byte> rest = body[keyBytes..];
        return call == Syscalls.CheckMultisig && ReadPushes(body[..keyBytes], PublicKeys.Size) is { } keys
            && TakeNumber(ref rest) == keys.Length && rest.IsEmpty && needed >= 1 && needed <= keys.Length ? keys : null;
    }

    /// <summary>The signatures of an invocation script that does nothing but push some, or else null.</summary>
    public static ReadOnlyMemory<byte>[]? ReadSignatures(ReadOnlyMemory<byte> script) => ReadPushes(script, PublicKeys.SignatureSize);

    private static ReadOnlyMemory<byte>[]? ReadPushes(ReadOnlyMemory<byte> script, int size)
    {
        if (script.Length % (size + 2) != 0)
        {
            return null;
        }

        var items = new ReadOnlyMemory<byte>[script.Length / (size + 2)];
        for (int i = 0; i < items.Length; i++, script = script[(size + 2)..])
        {
            if (script.Span[0] != (byte)OpCode.PUSHDATA1 || script.Span[1] != size)
            {
                return null;
            }

            items[i] = script.Slice(2, size);
        }

        return items;
    }

    private static int TakeNumber(ref ReadOnlyMemory<byte> script)
    {
        (int number, int size) = script.Span switch
        {
            [>= (byte)OpCode.PUSH1 and <= (byte)OpCode.PUSH16 and var push, ..] => (push - (byte)OpCode.PUSH0, 1),
            [(byte)OpCode.PUSHINT8, var value, ..] => ((sbyte)value, 2),
            _ => (-1, 0),
        };
        script = script[size..];
        return number;
    }
}
