using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using EdgeNode.Core;

namespace EdgeNode.Cli.Shell;

/// <summary>Parses the arguments, runs the command, and turns whatever ends it into a message and an exit status.</summary>
internal static class CommandLine
{
    private const string Description = "A tamper-evident sensor logger: records readings, anchors them on Neo N3, and proves them offline.";

    public static async Task<int> RunAsync(IEnumerable<Command> commands, string[] arguments)
    {
        var root = new RootCommand(Description);
        commands.ToList().ForEach(root.Subcommands.Add);
        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExample((SynchronousCommandLineAction)help.Action!);

        // With response files, a stream or file whose name begins with '@' would be read as a list of arguments.
        ParseResult parsed = root.Parse(arguments.Length == 0 ? ["--help"] : arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is ParseErrorAction)
        {
            string? stray = parsed.UnmatchedTokens.Count > 0 ? parsed.UnmatchedTokens[0] : null;
            Command command = parsed.CommandResult.Command;
            string[] known = [.. command.Subcommands.Select(sub => sub.Name), .. command.Options.Select(option => option.Name)];
            Terminal.Error(stray is null ? parsed.Errors[0].Message : $"'{stray}' is not known here.{Spelling.Suggest(stray, known)}");
            Terminal.Notice($"See '{PathOf(command)} --help'.");
            return ExitStatus.BadInput;
        }

        try
        {
            return await parsed.InvokeAsync(new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
        }
        catch (Exception error)
        {
            CommandException failure = CommandException.From(error);
            Terminal.Error(failure.Message);
            Terminal.Trace(error);
            return failure.Status;
        }
    }

    private static string PathOf(Command command) => command.Parents.FirstOrDefault() is Command parent ? $"{PathOf(parent)} {command.Name}" : "edgenode";

    private static IEnumerable<string> ExamplesOf(Command command) => command switch
    {
        Verb verb => [verb.Example],
        RootCommand => ["edgenode init --network testnet", "edgenode run", "edgenode prove --stream system -o system.proof", "edgenode verify system.proof"],
        _ => command.Subcommands.SelectMany(ExamplesOf),
    };

    private sealed class HelpWithExample(SynchronousCommandLineAction help) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            int status = help.Invoke(parseResult);
            Terminal.Line("Example:");
            ExamplesOf(parseResult.CommandResult.Command).SelectMany(example => example.Split('\n')).ToList().ForEach(line => Terminal.Line($"  {line}"));
            return status;
        }
    }
}
