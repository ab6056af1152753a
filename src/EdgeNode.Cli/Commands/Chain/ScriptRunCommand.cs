using System.CommandLine;
using System.Text.Json.Nodes;
using EdgeNode.Chain;
using EdgeNode.Chain.Inspection;
using EdgeNode.Chain.Scripts;
using EdgeNode.Cli.Shell;
using EdgeNode.Core;
using Neo.VM;

namespace EdgeNode.Cli.Commands;

/// <summary>The stack has the shape that Neo's nodes give it.</summary>
internal sealed record ScriptResult(string State, JsonArray Stack, decimal Gas, string? Fault);

internal static class ScriptRunCommand
{
    /// <summary>What a node allows a trial run. A witness gets 1.5.</summary>
    public const decimal DefaultMaxGas = 20;

    private const decimal HighestMaxGas = 10_000;
    private const int MaxTextBytes = 4 << 20;

    private static readonly Argument<string> Script = new("HEX") { Description = "The script in hex, or - to read that from standard input." };
    private static readonly Option<string?> Message = new("--message") { HelpName = "HEX", Description = "What signatures are checked against." };
    private static readonly Option<decimal?> MaxGas = new("--max-gas") { HelpName = "GAS", Description = $"The script faults above this. Default: {DefaultMaxGas}." };

    public static Command Create() =>
        new Verb("run", "Run a script in the verifier's NeoVM.", "edgenode script run 12139e", Run) { Script, Message, MaxGas, Options.Json };

    private static int Run(Invocation invocation)
    {
        string text = invocation.Get(Script)!;
        byte[] script = Hex(text == "-" ? InputFile.ReadText(text, MaxTextBytes) : text, "The script");
        decimal maxGas = (invocation.Get(MaxGas) ?? DefaultMaxGas) is > 0 and <= HighestMaxGas and var given
            ? given
            : throw new UsageException($"--max-gas must be above 0 and at most {HighestMaxGas}.");
        long maxUnits = (long)(maxGas * FeePolicy.DatoshiPerGas / Prices.DefaultFactor);
        using var machine = new ScriptMachine(invocation.Get(Message) is { } message ? Hash256.Of(Hex(message, "--message")) : null, maxUnits);

        VMState state = machine.Run(script);
        JsonArray stack = StackJson.Of(machine.ResultStack);
        long datoshi = machine.Units * Prices.DefaultFactor;
        return invocation.Report(
            new ScriptResult(state.ToString(), stack, FeePolicy.InGas(datoshi), machine.Fault),
            () =>
            {
                Terminal.Line($"{state} after {FeePolicy.Gas(datoshi)}{(machine.Fault is { } fault ? $": {fault}" : ".")}");
                Terminal.Table([.. stack.Select(item => ("Stack", $"{(string?)item!["type"]} {item["value"]?.ToJsonString()}".TrimEnd()))]);
            },
            state == VMState.HALT ? ExitStatus.Done : ExitStatus.CheckFailed);
    }

    private static byte[] Hex(string text, string what) => InspectedItem.DecodeHex(text) ?? throw new UsageException($"{what} must be pairs of hex digits.");
}
