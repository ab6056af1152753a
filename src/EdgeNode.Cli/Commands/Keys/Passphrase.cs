using System.CommandLine;
using System.Text;
using EdgeNode.Cli.Shell;
using EdgeNode.Core;

namespace EdgeNode.Cli.Commands;

/// <summary>Gets a passphrase from a file, the environment or the keyboard. Never from an argument, which other users can see.</summary>
internal static class Passphrase
{
    public const string Variable = "EDGENODE_PASSPHRASE";

    private const int MaxBytes = 4096;

    public static Option<string?> File { get; } =
        new("--passphrase-file") { HelpName = "FILE", Description = $"Its first line is the passphrase. Default: {Variable}, else it is asked for." };

    /// <param name="invocation">The command.</param>
    /// <param name="isNew">A new one is typed twice, and must not be empty.</param>
    public static string Get(Invocation invocation, bool isNew)
    {
        string passphrase = invocation.Get(File) is { } path ? InputFile.ReadText(path, MaxBytes).Split('\n')[0].TrimEnd('\r')
            : Environment.GetEnvironmentVariable(Variable) ?? Typed(isNew);
        return isNew && passphrase.Length == 0 ? throw new UsageException("The passphrase is empty, and would protect nothing.") : passphrase;
    }

    /// <summary>Reads a line from the keyboard without showing it.</summary>
    public static string Hidden(string prompt)
    {
        Terminal.Notice(prompt);
        var typed = new StringBuilder();
        for (ConsoleKeyInfo key = Console.ReadKey(intercept: true); key.Key != ConsoleKey.Enter; key = Console.ReadKey(intercept: true))
        {
            if (key.Key != ConsoleKey.Backspace)
            {
                typed.Append(key.KeyChar);
            }
            else if (typed.Length > 0)
            {
                typed.Length--;
            }
        }

        return typed.ToString();
    }

    private static string Typed(bool twice)
    {
        string typed = Console.IsInputRedirected ? throw new UsageException($"A passphrase is needed: give --passphrase-file, or set {Variable}.") : Hidden("Passphrase:");
        return !twice || Hidden("Again:") == typed ? typed : throw new UsageException("The two passphrases differ.");
    }
}
