using EdgeNode.Chain.Scripts;

namespace EdgeNode.Chain.State;

/// <summary>The root of all contract storage after a block. No header commits to it: the state validators sign it afterwards.</summary>
/// <param name="Index">The block.</param>
/// <param name="Root">The hash of the trie's top node.</param>
/// <param name="Witness">Null while nobody has signed it.</param>
internal sealed record StateRoot(uint Index, Hash256 Root, Witness? Witness)
{
    public Hash256 Hash => Hash256.Of(WireWriter.ToArray(writer =>
    {
        writer.WriteByte(0);
        writer.WriteUInt32(Index);
        writer.WriteHash256(Root);
    }));

    /// <summary>Whether the state validators that a network file names have signed it.</summary>
    public Verdict Check(NetworkFile network) => Witness is null
        ? Verdict.Invalid("nobody has signed it")
        : WitnessVerifier.Check(Witness, Hash160.Of(StandardScripts.Validators(network.StateValidators)), Witness.Message(network.Magic, Hash));
}
