using System.Text;
using EdgeNode.Chain;
using EdgeNode.Chain.Scripts;

namespace EdgeNode.Contracts;

/// <summary>A method of another contract that a script calls by number, with CALLT.</summary>
internal sealed record MethodToken(Hash160 Contract, string Method, ushort Parameters, bool HasResult, byte CallFlags);

/// <summary>Neo's executable format: a contract's script, with a checksum.</summary>
internal sealed record Nef(string Compiler, string Source, IReadOnlyList<MethodToken> Tokens, byte[] Script)
{
    public const int MaxBytes = 131_070;

    private const int CompilerBytes = 64;
    private const int MaxSourceBytes = 256;
    private const int MaxTokens = 128;
    private const int MaxMethodBytes = 32;

    public static ReadOnlySpan<byte> Magic => "NEF3"u8;

    public uint Checksum => ChecksumOf(WireWriter.ToArray(WriteBody));

    /// <exception cref="InvalidDataException">It is not a NEF, or is damaged.</exception>
    public static Nef Parse(byte[] bytes) => WireReader.Whole(bytes, Read, "NEF");

    public byte[] ToArray() => WireWriter.ToArray(writer =>
    {
        WriteBody(writer);
        writer.WriteUInt32(Checksum);
    });

    private static uint ChecksumOf(ReadOnlySpan<byte> body) => new WireReader(Hash256.Of(Hash256.Of(body).AsSpan()).AsSpan().ToArray()).ReadUInt32();

    private static Nef Read(ref WireReader reader)
    {
        if (!reader.ReadBytes(Magic.Length).SequenceEqual(Magic))
        {
            throw new InvalidDataException("It does not begin with NEF3, as a NEF does.");
        }

        string compiler = Encoding.UTF8.GetString(reader.ReadBytes(CompilerBytes).TrimEnd((byte)0));
        string source = reader.ReadString(MaxSourceBytes);
        int reserved = reader.ReadByte();
        MethodToken[] tokens = reader.ReadList(MaxTokens, ReadToken, "The number of method tokens");
        reserved |= reader.ReadUInt16();
        byte[] script = reader.ReadVarBytes(MaxBytes, "The script's length").ToArray();
        return ChecksumOf(reader.Since(0)) != reader.ReadUInt32() ? throw new InvalidDataException("The NEF is damaged: its checksum does not match.")
            : reserved != 0 ? throw new InvalidDataException("The NEF uses bytes that are reserved.")
            : script.Length == 0 || ScriptMachine.Parse(script) is null ? throw new InvalidDataException("The NEF's script is empty, or has a malformed instruction or jump.")
            : new Nef(compiler, source, tokens, script);
    }

    private static MethodToken ReadToken(ref WireReader reader) =>
        new(reader.ReadHash160(), reader.ReadString(MaxMethodBytes), reader.ReadUInt16(), reader.ReadBoolean(), reader.ReadByte());

    private static void WriteToken(MethodToken token, WireWriter writer)
    {
        writer.WriteHash160(token.Contract);
        writer.WriteString(token.Method);
        writer.WriteUInt16(token.Parameters);
        writer.WriteBoolean(token.HasResult);
        writer.WriteByte(token.CallFlags);
    }

    private void WriteBody(WireWriter writer)
    {
        writer.WriteBytes(Magic);
        writer.WriteBytes(Encoding.UTF8.GetBytes(Compiler).Concat(new byte[CompilerBytes]).Take(CompilerBytes).ToArray());
        writer.WriteString(Source);
        writer.WriteByte(0);
        writer.WriteList(Tokens, WriteToken);
        writer.WriteUInt16(0);
        writer.WriteVarBytes(Script);
    }
}
