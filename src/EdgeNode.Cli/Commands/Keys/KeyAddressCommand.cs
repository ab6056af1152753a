using System.CommandLine;
using EdgeNode.Chain;
using EdgeNode.Cli.Shell;

namespace EdgeNode.Cli.Commands;

internal sealed record KeyAddressResult(string Address, string PublicKey);

internal static class KeyAddressCommand
{
    public static Command Create() =>
        new Verb("address", "Print the device's address.", "edgenode key address", Run) { Options.Data, Options.Json };

    private static int Run(Invocation invocation)
    {
        KeyPair key = invocation.Folder.ReadKey();
        return invocation.Report(new KeyAddressResult(key.Address, Convert.ToHexStringLower(key.PublicKey)), () => Terminal.Line(key.Address));
    }
}
