using System.CommandLine;
using EdgeNode.Chain;
using EdgeNode.Chain.Wallets;
using EdgeNode.Cli.Setup;
using EdgeNode.Cli.Shell;
using EdgeNode.Core;

namespace EdgeNode.Cli.Commands;

internal sealed record KeyImportResult(string Address, bool Imported);

internal static class KeyImportCommand
{
    private const int MaxFileBytes = 8 << 20;

    private static readonly Argument<string?> Source = new("FILE")
    {
        Arity = ArgumentArity.ZeroOrOne,
        Description = "A WIF key, a NEP-2 key or a NEP-6 wallet. Default: standard input, or it is asked for.",
    };

    private static readonly Option<Hash160?> Account = Options.Address("--account", "Which of a wallet's accounts. Default: its only or default one.");

    public static Command Create() => new Verb(
        "import",
        "Set up a data folder with a key that you have. A key is never overwritten.",
        "edgenode key import wallet.json",
        Run)
    {
        Source, Account, Passphrase.File, Options.Data, Options.Json,
    };

    private static int Run(Invocation invocation)
    {
        string text = Read(invocation.Get(Source)).Trim();
        string Ask() => Passphrase.Get(invocation, isNew: false);
        KeyPair key = text switch
        {
            ['{', ..] => Nep6.Read(text, invocation.Get(Account), Ask),
            ['6', 'P', ..] => Nep2.Decrypt(text, Ask, ScryptCost.Standard),
            _ => KeyPair.FromWif(text),
        };
        if (invocation.Get(Account) is { } wanted && wanted != key.ScriptHash)
        {
            throw new UsageException($"That is the key of {key.Address}, not of {wanted.ToAddress()}.");
        }

        DataFolder folder = invocation.Folder;
        Initialized done = Initializer.Run(folder, key: key);
        if (done.Key.ScriptHash != key.ScriptHash)
        {
            throw new UsageException($"{folder.Path} has the key of {done.Key.Address}, and a key is never overwritten. Name another folder with --data.");
        }

        return invocation.Report(
            new KeyImportResult(key.Address, done.KeyIsNew),
            () => Terminal.Line(done.KeyIsNew ? $"Imported the key of {key.Address} into {folder.Path}." : $"{folder.Path} has the key of {key.Address} already."));
    }

    private static string Read(string? source)
    {
        // A key that is given in the place of a file must not come back in an error, even with a typo in it.
        if (source is { Length: >= 40 } && source.All(char.IsAsciiLetterOrDigit) && !File.Exists(source))
        {
            Terminal.Notice("A key on the command line stays in the shell's history. A file or standard input is safer.");
            return source;
        }

        return source is null && !Console.IsInputRedirected ? Passphrase.Hidden("Key, as WIF or NEP-2:") : InputFile.ReadText(source ?? "-", MaxFileBytes);
    }
}
