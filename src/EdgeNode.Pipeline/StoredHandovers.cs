using System.Globalization;
using EdgeNode.Chain;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline;

/// <summary>The verified headers at which a network's validators changed. Proofs carry the run of them that they need.</summary>
internal sealed class StoredHandovers(Store store, NetworkFile network)
{
    private readonly string prefix = string.Create(CultureInfo.InvariantCulture, $"handover/{network.Magic}/");

    /// <summary>In order of height.</summary>
    public List<Header> All() => [.. store.ReadStates(prefix).Select(state => Parse(state.Value))];

    /// <summary>The change that stores a handover. Commit it with, or before, any receipt that needs it.</summary>
    public StateChange Keep(Header handover) => new(string.Create(CultureInfo.InvariantCulture, $"{prefix}{handover.Index:D10}"), WireWriter.ToArray(handover.Write));

    private static Header Parse(byte[] value)
    {
        var reader = new WireReader(value);
        return Header.Read(ref reader);
    }
}
