using System.CommandLine;
using EdgeNode.Cli.Shell;

namespace EdgeNode.Cli.Commands;

internal static class VerifierCommand
{
    private static readonly Option<string> Output = Options.Output("The page to write, or - for standard output.");

    public static Command Create() => new Verb("verifier", "Write the web page that checks proofs offline, for someone who will install nothing.", "edgenode verifier -o verify.html", RunAsync)
    {
        Output,
    };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        string path = invocation.Get(Output)!;
        using Stream page = typeof(VerifierCommand).Assembly.GetManifestResourceStream("verify.html")!;
        await OutputFile.WriteAsync(path, page.CopyToAsync);
        if (!OutputFile.IsStandardOutput(path))
        {
            Terminal.Line($"Wrote {path}. Open it in a browser and drop a proof on it.");
        }

        return ExitStatus.Done;
    }
}
