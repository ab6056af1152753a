using System.CommandLine;
using System.Text.Json.Nodes;
using EdgeNode.Chain;
using EdgeNode.Cli.Shell;

namespace EdgeNode.Cli.Keys;

internal static class KeyAddressCommand
{
    public static Command Create() =>
        new Verb("address", "Print the device's address.", "edgenode key address", Run) { Options.Data, Options.Json };

    private static int Run(Invocation invocation)
    {
        KeyPair key = invocation.Folder.ReadKey();
        return invocation.Report(new JsonObject { ["address"] = key.Address, ["publicKey"] = Convert.ToHexStringLower(key.PublicKey) }, () => Terminal.Line(key.Address));
    }
}
