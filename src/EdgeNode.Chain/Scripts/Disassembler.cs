using System.Globalization;
using System.Numerics;
using System.Text;
using Neo.VM;
using static Neo.VM.OpCode;

namespace EdgeNode.Chain.Scripts;

/// <summary>A script as people read it, with the names of system calls and native contracts.</summary>
internal static class Disassembler
{
    /// <summary>A line for each instruction: offset, name and operand. Where the script is malformed, a last line says so.</summary>
    public static List<string> Lines(byte[] bytes)
    {
        var script = new Script(bytes);
        var lines = new List<string>();
        for (int offset = 0; offset < bytes.Length;)
        {
            if (At(script, offset) is not { } instruction)
            {
                lines.Add($"{offset:D4} (not an instruction) {Convert.ToHexStringLower(bytes.AsSpan(offset))}");
                break;
            }

            lines.Add($"{offset:D4} {instruction.OpCode} {Operand(instruction, offset)}".TrimEnd());
            offset += instruction.Size;
        }

        return lines;
    }

    private static Instruction? At(Script script, int offset)
    {
        try
        {
            return script.GetInstruction(offset);
        }
        catch (Exception error) when (ScriptMachine.IsMalformed(error))
        {
            return null;
        }
    }

    private static string Operand(Instruction instruction, long offset)
    {
        ReadOnlySpan<byte> operand = instruction.Operand.Span;
        string Target(ReadOnlySpan<byte> distance) => (offset + (long)new BigInteger(distance)).ToString("D4", CultureInfo.InvariantCulture);
        string Handler(ReadOnlySpan<byte> distance) => distance.ContainsAnyExcept((byte)0) ? Target(distance) : "none";
        return instruction.OpCode switch
        {
            <= PUSHINT256 => new BigInteger(operand).ToString(CultureInfo.InvariantCulture),
            PUSHDATA1 or PUSHDATA2 or PUSHDATA4 => Convert.ToHexStringLower(operand) + Meaning(operand),
            PUSHA or (>= JMP and <= CALL_L) or ENDTRY or ENDTRY_L => $"-> {Target(operand)}",
            TRY or TRY_L => $"catch {Handler(operand[..(operand.Length / 2)])}, finally {Handler(operand[(operand.Length / 2)..])}",
            SYSCALL => Syscalls.Name(instruction.TokenU32) ?? $"0x{instruction.TokenU32:x8} (unknown)",
            _ => Convert.ToHexStringLower(operand),
        };
    }

    private static string Meaning(ReadOnlySpan<byte> data) =>
        !data.IsEmpty && !data.ContainsAnyExceptInRange((byte)' ', (byte)'~') ? $" \"{Encoding.ASCII.GetString(data)}\""
        : data.Length == Hash160.Size && new Hash160(data) is var hash ? $" ({NativeContracts.Name(hash) ?? hash.ToAddress()})"
        : "";
}
