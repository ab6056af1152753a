using System.CommandLine;
using System.CommandLine.Parsing;
using EdgeNode.Chain;
using EdgeNode.Core;

namespace EdgeNode.Cli.Shell;

/// <summary>The options that several commands have.</summary>
internal static class Options
{
    public static Option<string?> Data { get; } = new("--data") { HelpName = "DIR", Description = "The data folder. Default: EDGENODE_DATA, else ~/.local/share/edgenode." };

    public static Option<bool> Json { get; } = new("--json") { Description = "Report in JSON." };

    public static Option<string> Stream { get; } = new("--stream") { HelpName = "NAME", Description = "The stream.", Required = true };

    /// <summary>For commands that read the store.</summary>
    public static Option<Hash160?> HeldDevice { get; } = Address("--device", "On a gateway, the device whose copy to use. Default: this device.");

    public static Option<string> Output(string description) => new("--output", "-o") { HelpName = "FILE", Description = description, Required = true };

    public static Option<string?> Network(string description) => new("--network") { HelpName = "mainnet|testnet|FILE", Description = description };

    /// <summary>An option whose values are an enumeration's names in lower case.</summary>
    public static Option<string?> Choice<T>(string name, string description)
        where T : struct, Enum =>
        new Option<string?>(name) { Description = description }.AcceptOnlyFromAmong([.. Enum.GetNames<T>().Select(value => value.ToLowerInvariant())]);

    public static T? Chosen<T>(this Invocation invocation, Option<string?> option)
        where T : struct, Enum => invocation.Get(option) is { } name ? Enum.Parse<T>(name, ignoreCase: true) : null;

    public static Option<TimeSpan?> Duration(string name, string description) =>
        Parsed<TimeSpan>(name, "DURATION", description, text => Durations.TryParse(text, out TimeSpan span) ? span : throw new FormatException($"Write a length of time like {Durations.Examples}."));

    public static Option<Hash160?> Address(string name, string description) => Parsed(name, "ADDRESS", description, text => Hash160.ParseAddress(text));

    private static Option<T?> Parsed<T>(string name, string helpName, string description, Func<string, T> parse)
        where T : struct
    {
        T? Parse(ArgumentResult result)
        {
            try
            {
                return parse(result.Tokens[0].Value);
            }
            catch (FormatException error)
            {
                result.AddError($"{name} cannot be '{result.Tokens[0].Value}'. {error.Message}");
                return null;
            }
        }

        return new Option<T?>(name) { HelpName = helpName, Description = description, CustomParser = Parse };
    }
}
