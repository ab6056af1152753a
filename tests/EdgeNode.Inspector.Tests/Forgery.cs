namespace EdgeNode.Inspector.Tests;

/// <summary>Proofs that an honest device on an honest chain would not write.</summary>
internal static class Forgery
{
    /// <summary>Changes a byte among the last batch's rows.</summary>
    public static byte[] ChangeValue(byte[] proof)
    {
        proof[proof.AsSpan().LastIndexOf("humidity"u8) + 22]++;
        return proof;
    }

    public static byte[] WithTooFewValidators(Inspector handed)
    {
        handed.Chain.MissingSignatures = 1;
        return handed.Seal(0, "4").Anchor(Inspector.Monday).Complete();
    }

    public static byte[] WithoutHandover(Inspector handed)
    {
        handed.Chain.HandOver();
        return handed.Seal(0, "4").Anchor(Inspector.Monday).Complete();
    }

    public static byte[] SignedByAnother(Inspector handed)
    {
        Head head = handed.Seal(0, "4").Head();
        return handed.Builder.Anchor(Inspector.Monday, head: Head.Sign(KeyPair.Generate(), head.Log, head.Size, head.Root)).Complete();
    }
}
