using System.Buffers.Binary;

namespace EdgeNode.Chain;

/// <summary>Two scripts: the invocation supplies signatures, and the verification, whose hash is the account, judges them.</summary>
internal sealed record Witness(byte[] Invocation, byte[] Verification)
{
    public const int MaxScriptBytes = 1024;

    /// <summary>The account that this witness speaks for.</summary>
    public Hash160 ScriptHash => Hash160.Of(Verification);

    public static Witness Read(ref WireReader reader) => new(
        reader.ReadVarBytes(MaxScriptBytes, "An invocation script's length").ToArray(),
        reader.ReadVarBytes(MaxScriptBytes, "A verification script's length").ToArray());

    /// <summary>What the witness of a header or a transaction signs: the network's magic, then the id.</summary>
    public static byte[] Message(uint magic, Hash256 id)
    {
        byte[] message = new byte[sizeof(uint) + Hash256.Size];
        BinaryPrimitives.WriteUInt32LittleEndian(message, magic);
        id.CopyTo(message.AsSpan(sizeof(uint)));
        return message;
    }

    public void Write(WireWriter writer)
    {
        writer.WriteVarBytes(Invocation);
        writer.WriteVarBytes(Verification);
    }

    public bool Equals(Witness? other) =>
        other is not null && Invocation.AsSpan().SequenceEqual(other.Invocation) && Verification.AsSpan().SequenceEqual(other.Verification);

    public override int GetHashCode() => Hash256.Of(Invocation).GetHashCode();
}
