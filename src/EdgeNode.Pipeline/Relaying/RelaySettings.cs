using EdgeNode.Chain;
using EdgeNode.Contracts;
using EdgeNode.Core;
using EdgeNode.Formats;
using EdgeNode.Rules;

namespace EdgeNode.Pipeline.Relaying;

/// <summary>The keys <c>contract</c> and <c>contract_every</c> of a <c>[[stream]]</c> table.</summary>
internal sealed record RelaySettings(Hash160 Contract, TimeSpan Every)
{
    /// <summary>Null when the stream has no contract.</summary>
    public static RelaySettings? Read(SettingsTable table, bool isPattern, Limits limits)
    {
        TimeSpan? every = table.Duration("contract_every", TimeSpan.FromMilliseconds(100), TimeSpan.FromDays(30));
        if (table.Text("contract") is not { } hash)
        {
            return every is null ? null : throw table.Error("contract_every", "needs 'contract'");
        }

        if (isPattern)
        {
            throw table.Error("contract", "cannot be used. A contract is for one stream, and 'name' is a pattern");
        }

        try
        {
            // The terms refuse a rule that no contract can judge.
            _ = new ContractTerms("", limits.Rules, []);
        }
        catch (FormatException error)
        {
            throw table.Error("contract", $"cannot be used. {error.Message.TrimEnd('.')}");
        }

        return new RelaySettings(ReadHash(table, "contract", hash), every ?? TimeSpan.FromHours(1));
    }

    public static Hash160 ReadHash(SettingsTable table, string key, string text) => text.StartsWith("0x", StringComparison.Ordinal) && CallArguments.ReadHash(text) is { } hash
        ? hash
        : throw table.Error(key, $"holds {Names.Quote(text)}, which is not a contract's hash: 0x and 40 hex digits");
}
