using System.Security.Cryptography;
using Neo;
using Neo.Network.P2P;
using Neo.Network.P2P.Payloads;
using Neo.SmartContract;
using Neo.VM;
using Neo.Wallets;
using ECPoint = Neo.Cryptography.ECC.ECPoint;

namespace EdgeNode.DevNet;

/// <summary>The keys of one set of validators, which sign without a consensus round.</summary>
internal sealed class ValidatorSet
{
    private readonly ECDsa[] signers;
    private readonly uint magic;

    public ValidatorSet(byte[][] secrets, uint magic)
    {
        KeyPair[] keys = [.. secrets.Select(secret => new KeyPair(secret)).OrderBy(key => key.PublicKey)];
        this.magic = magic;
        signers = [.. keys.Select(key => ECDsa.Create(new ECParameters { Curve = ECCurve.NamedCurves.nistP256, D = key.PrivateKey }))];
        PublicKeys = [.. keys.Select(key => key.PublicKey)];
        Validators = Quorum.Of(keys.Length - ((keys.Length - 1) / 3), PublicKeys);
        Committee = Quorum.Of((keys.Length / 2) + 1, PublicKeys);
    }

    public ECPoint[] PublicKeys { get; }

    public Quorum Validators { get; }

    public Quorum Committee { get; }

    public Witness Sign(IVerifiable item, Quorum quorum) => Sign(item.GetSignData(magic), quorum);

    /// <summary>Who signs depends on the hash, so that, as on a real network, it is not always the first few.</summary>
    public Witness Sign(byte[] message, Quorum quorum)
    {
        using var invocation = new ScriptBuilder();
        foreach (int signer in Enumerable.Range(0, signers.Length).OrderBy(signer => message[^(signer + 1)]).Take(quorum.Needed).Order())
        {
            lock (signers[signer])
            {
                invocation.EmitPush(signers[signer].SignData(message, HashAlgorithmName.SHA256));
            }
        }

        return new Witness { InvocationScript = invocation.ToArray(), VerificationScript = quorum.Script };
    }
}

/// <summary>An account that some of a set's keys control together.</summary>
internal sealed record Quorum(int Needed, byte[] Script, UInt160 Account)
{
    public static Quorum Of(int needed, ECPoint[] keys)
    {
        byte[] script = Contract.CreateMultiSigRedeemScript(needed, keys);
        return new Quorum(needed, script, script.ToScriptHash());
    }
}
