using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>What ties a head to a block. The handovers that make its header trusted travel beside it.</summary>
internal sealed record Receipt(Head Head, AnchorPath Path, Anchor Anchor)
{
    private static readonly FormatTag Tag = new("ENRC", "receipt");

    /// <summary>Checks every link from the device's witness to the validators'.</summary>
    /// <exception cref="ProofException">A link does not hold.</exception>
    public void Check(ValidatorTrust trust)
    {
        uint block = Anchor.Header.Index;
        Head.RequireSigned();
        if (Path.RootFrom(Head) is not { } root || !Anchor.Carries(root))
        {
            throw new ProofException(ProofFault.Changed, $"The signed log is not the one that was anchored in block {block}: it or its anchor was changed.");
        }

        if (!Anchor.IsInBlock)
        {
            throw new ProofException(ProofFault.Changed, $"The anchor transaction is not in block {block}: it, its path or the header was changed.");
        }

        ProofException.ThrowUnlessValid(trust.Check(Anchor.Header), ProofFault.UntrustedHeader, $"Block {block} is not signed by trusted validators");
    }

    public byte[] ToBytes() => WireWriter.ToArray(Write);

    public void Write(WireWriter writer)
    {
        Tag.Write(writer);
        Head.Write(writer);
        Path.Write(writer);
        Anchor.Write(writer, new RepeatedScript());
    }

    public static Receipt Read(ref WireReader reader)
    {
        Tag.Read(ref reader);
        return new Receipt(Head.Read(ref reader), AnchorPath.Read(ref reader), Anchor.Read(ref reader, new RepeatedScript()));
    }
}
