using EdgeNode.Chain;
using EdgeNode.Core;

namespace EdgeNode.Pipeline.Anchoring;

/// <summary>The <c>[anchor]</c> table. Amounts are in datoshi, and null stands for a default that depends on the network.</summary>
internal sealed record AnchorSettings(TimeSpan Every, bool ViaMqtt)
{
    /// <summary>A node refuses a transaction that is valid for more than 5,760 blocks, and the node may be behind us.</summary>
    public const int MaxValidBlocks = 5_000;

    private const decimal MaxGas = 1_000_000;

    public long? MaxFee { get; init; }

    public long? DailyBudget { get; init; }

    public long? ContractDailyBudget { get; init; }

    public int? ValidBlocks { get; init; }

    public static AnchorSettings Read(SettingsTable root)
    {
        SettingsTable table = root.Table("anchor");
        return new AnchorSettings(
            table.Duration("every", TimeSpan.FromMilliseconds(100), TimeSpan.FromDays(30)) ?? TimeSpan.FromMinutes(10),
            table.Choice("via", "p2p", "mqtt") == "mqtt")
        {
            MaxFee = Datoshi(table, "max_fee"),
            DailyBudget = Datoshi(table, "daily_budget"),
            ContractDailyBudget = Datoshi(table, "contract_daily_budget"),
            ValidBlocks = (int?)table.Whole("valid_blocks", 2, MaxValidBlocks),
        };
    }

    private static long? Datoshi(SettingsTable table, string key) => table.Number(key) switch
    {
        null => null,
        > 0 and <= MaxGas and decimal gas when decimal.IsInteger(gas * FeePolicy.DatoshiPerGas) => (long)(gas * FeePolicy.DatoshiPerGas),
        _ => throw table.Error(key, $"must be an amount of GAS above 0 and up to {MaxGas}, with at most 8 decimals"),
    };
}
