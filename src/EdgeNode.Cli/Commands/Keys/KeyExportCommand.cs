using System.CommandLine;
using System.Text;
using EdgeNode.Chain;
using EdgeNode.Chain.Wallets;
using EdgeNode.Cli.Shell;
using EdgeNode.Core;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Cli.Commands;

internal static class KeyExportCommand
{
    private static readonly Option<string?> Format = new Option<string?>("--format") { Description = "wif (the default) is not encrypted; nep2 and nep6 take a passphrase." }
        .AcceptOnlyFromAmong("wif", "nep2", "nep6");

    private static readonly Option<string?> Output = new("--output", "-o") { HelpName = "FILE", Description = "A new file that only you can read. Default: standard output." };

    public static Command Create() =>
        new Verb("export", "Write out the device's secret key, for a wallet or a safe.", "edgenode key export --format nep6 -o wallet.json", RunAsync) { Format, Output, Passphrase.File, Options.Data };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        KeyPair key = invocation.Folder.ReadKey();
        if (!key.HasSecret)
        {
            throw new NotAvailableException($"The key of {key.Address} is in a TPM, which never gives it out.");
        }

        string path = invocation.Get(Output) ?? "-";
        if (!OutputFile.IsStandardOutput(path) && File.Exists(path) && new FileInfo(path).Length > 0)
        {
            throw new UsageException($"{path} exists, and may hold another key. Name a new file.");
        }

        string text = invocation.Get(Format) switch
        {
            "nep2" => Nep2.Encrypt(key, Passphrase.Get(invocation, isNew: true)),
            "nep6" => Nep6.Write(key, Passphrase.Get(invocation, isNew: true)),
            _ when invocation.Get(Passphrase.File) is not null => throw new UsageException("WIF is not encrypted. For a passphrase, add --format nep2 or --format nep6."),
            _ => key.ToWif(),
        };
        await OutputFile.WriteAsync(path, file => file.WriteAsync(Encoding.UTF8.GetBytes(text + "\n")).AsTask(), DurableFiles.OwnerOnly);
        Terminal.Notice($"Whoever has this key can sign as {key.Address} and spend its GAS.");
        return ExitStatus.Done;
    }
}
