using System.Text;
using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>The four letters and the version with which each format begins.</summary>
internal sealed class FormatTag(string letters, string name, byte version = 1)
{
    public const int Length = 5;

    private readonly byte[] bytes = [.. Encoding.ASCII.GetBytes(letters), version];

    public ReadOnlySpan<byte> Bytes => bytes;

    public void Write(WireWriter writer) => writer.WriteBytes(bytes);

    public void Read(ref WireReader reader)
    {
        ReadOnlySpan<byte> found = reader.ReadBytes(Length);
        if (!found.StartsWith(Bytes[..^1]))
        {
            throw new InvalidDataException($"This is not an EdgeNode {name}: it does not begin with '{letters}'.");
        }

        if (found[^1] != version)
        {
            throw new InvalidDataException($"This {name} is of version {found[^1]}, and only version {version} is known here. Try a newer EdgeNode.");
        }
    }
}
