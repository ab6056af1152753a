using System.Globalization;
using EdgeNode.Chain.Scripts;

namespace EdgeNode.Chain;

/// <summary>What a network charges, in datoshi. Its committee can change both numbers, and P2P does not reveal them.</summary>
internal sealed record FeePolicy(long FeePerByte, decimal ExecFeeFactor)
{
    public const long DatoshiPerGas = 100_000_000;
    public const long MaxFeePerByte = DatoshiPerGas;
    public const decimal MaxExecFeeFactor = 1000;

    /// <summary>Since the hard fork Faun, the chain keeps the factor multiplied by this.</summary>
    public const decimal PicoPerDatoshi = 10_000;

    /// <summary>What a network starts with.</summary>
    public static FeePolicy Default { get; } = new(1000, Prices.DefaultFactor);

    /// <summary>A guess at the price of a byte of storage. It has been at most a hundred times the fee per byte on every network known.</summary>
    public long StoragePrice => 100 * FeePerByte;

    public static decimal InGas(long datoshi) => (decimal)datoshi / DatoshiPerGas;

    /// <summary>An amount as people read it, such as <c>0.0118852 GAS</c>.</summary>
    public static string Gas(long datoshi) => InGas(datoshi).ToString("0.######## 'GAS'", CultureInfo.InvariantCulture);

    public long SystemFee(long units, long storageBytes) => (long)Math.Ceiling(ExecFeeFactor * units) + (storageBytes * StoragePrice);

    /// <summary>The least network fee for a transaction of this size, witness included, that one key signs.</summary>
    public long NetworkFee(int transactionBytes) => (transactionBytes * FeePerByte) + (long)Math.Ceiling(ExecFeeFactor * Prices.SingleKeyWitness);
}
