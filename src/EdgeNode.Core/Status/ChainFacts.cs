using System.Text.Json.Serialization;

namespace EdgeNode.Core;

internal sealed record NetworkFacts(string Name, uint Magic);

internal sealed record AnchorFacts(uint Block, string BlockHash, string Transaction, string Time);

/// <summary>A header. Its bytes are given only as the evidence of a fork.</summary>
internal sealed record HeaderFacts(uint Index, string Hash, string Time, [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Base64 = null);

internal sealed record PeerFacts(string Address, bool Connected, long? Height, string? Problem);

internal sealed record PendingAnchorFacts(string Transaction, uint ValidUntilBlock, decimal FeeGas, int Heads);

/// <summary>The outcome is that of the last readings sent: <c>recorded</c>, <c>unknown</c> or <c>none</c>. The time is that of the newest that was chosen.</summary>
internal sealed record ContractFacts(string Stream, string Contract, long Sent, int Waiting, string Outcome, string? Newest);

internal sealed record FeeFacts(
    long Anchors, decimal SpentGas, decimal SpentTodayGas, decimal PerAnchorGas, decimal MaxFeeGas, decimal DailyBudgetGas, decimal? LeftGas, long? DaysLeft);
