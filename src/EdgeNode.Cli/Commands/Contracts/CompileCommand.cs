using System.CommandLine;
using System.Text;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Shell;
using EdgeNode.Cli.Wiring;
using EdgeNode.Contracts;
using EdgeNode.Core;
using EdgeNode.Pipeline.Recording;
using EdgeNode.Pipeline.Relaying;
using EdgeNode.Rules;

namespace EdgeNode.Cli.Commands;

internal sealed record CompileRequest(string Stream);

internal sealed record CompiledFiles(string NefBase64, string Manifest, int Rules);

internal sealed record CompileResult(string Nef, string Manifest, int Rules);

internal static class CompileCommand
{
    private static readonly Option<string> Folder = new("--output", "-o") { HelpName = "DIR", Description = "Where to write the NEF and the manifest.", Required = true };
    private static readonly Operation<CompileRequest, CompiledFiles> Operation = new("contract compile", Compile);

    public static Command Create() =>
        new Verb("compile", "Compile a stream's declared limits to a contract that takes this device's readings.", "edgenode contract compile --stream fridge -o out", RunAsync, Operation)
        {
            Options.Stream, Folder, Options.Data, Options.Json,
        };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        string stream = invocation.Get(Options.Stream)!;
        CompiledFiles files = await invocation.CallAsync(Operation, new CompileRequest(stream));
        Directory.CreateDirectory(invocation.Get(Folder)!);
        string nef = Path.Combine(invocation.Get(Folder)!, $"{stream.Replace('/', '_')}.nef");
        var result = new CompileResult(nef, ContractFiles.ManifestBeside(nef), files.Rules);
        await OutputFile.WriteAsync(result.Nef, file => file.WriteAsync(Convert.FromBase64String(files.NefBase64)).AsTask());
        await OutputFile.WriteAsync(result.Manifest, file => file.WriteAsync(Encoding.UTF8.GetBytes(files.Manifest)).AsTask());
        return invocation.Report(result, () => Terminal.Line($"Wrote {result.Nef} and {result.Manifest}, with {Words.Count(result.Rules, "rule")}."));
    }

    private static CompiledFiles Compile(Node node, CompileRequest request, Call call)
    {
        StreamSettings settings = node.Settings.Declarations.For(request.Stream)
            ?? throw new NotAvailableException($"No [[stream]] table in the configuration is about '{request.Stream}'. Declare its limits there. A node that runs must then be started again.");
        Limits limits = settings.Limits;
        ContractTerms terms = node.Store.Reading.TermsOf(request.Stream, limits.Rules);
        if (limits.MaxGap is not null || limits.MaxLag is not null || limits.MaxMissingPercent is not null)
        {
            call.Notice("The contract judges the limits on values alone. It gets too few readings to judge gaps, lag or missing values.");
        }

        (Nef nef, string manifest) = ContractCompiler.Compile(terms, node.Key.PublicKey);
        return new CompiledFiles(Convert.ToBase64String(nef.ToArray()), manifest, terms.Rules.Count);
    }
}
