using System.Numerics;
using EdgeNode.Chain.Scripts;

namespace EdgeNode.Chain.State;

/// <summary>An entry of a contract's storage. A server is asked by the contract's hash, and the trie has its id.</summary>
internal sealed record StorageKey(Hash160 Contract, int Id, byte[] Key)
{
    public byte[] InTrie => [.. WireWriter.ToArray(writer => writer.WriteUInt32((uint)Id)), .. Key];
}

/// <summary>Where the native contracts keep balances and fees, and in what form.</summary>
internal static class NativeStorage
{
    private const int GasId = -6;
    private const int PolicyId = -7;

    /// <summary>Before the hard fork Faun the factor could be at most this, so a greater one is in picoGAS.</summary>
    private const long HighestWholeFactor = 100;

    public static StorageKey FeePerByte { get; } = new(NativeContracts.Policy, PolicyId, [0x0A]);

    public static StorageKey ExecFeeFactor { get; } = new(NativeContracts.Policy, PolicyId, [0x12]);

    public static StorageKey GasOf(Hash160 account) => new(NativeContracts.Gas, GasId, [0x14, .. account.AsSpan()]);

    /// <summary>In datoshi. The value is a serialized struct of one integer.</summary>
    public static long ReadBalance(byte[] value) => value is [0x41, 1, 0x21, var length, .. var number] && length == number.Length
        ? ReadInteger(number)
        : throw new InvalidDataException("A balance is stored in a form that is not known here.");

    public static FeePolicy ReadFees(byte[] feePerByte, byte[] execFeeFactor) =>
        new(ReadInteger(feePerByte), ReadInteger(execFeeFactor) is var factor && factor > HighestWholeFactor ? factor / FeePolicy.PicoPerDatoshi : factor);

    private static long ReadInteger(byte[] value) => value.Length <= sizeof(long) ? (long)new BigInteger(value) : throw new InvalidDataException("A stored number is too large.");
}
