using System.CommandLine;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Setup;

namespace EdgeNode.Cli.Shell;

/// <summary>One use of a command: what the user gave, and the ways to the data folder and to the user.</summary>
internal sealed class Invocation(ParseResult parsed, CancellationToken cancel)
{
    /// <summary>Cancelled by SIGINT or SIGTERM.</summary>
    public CancellationToken Cancel => cancel;

    public DataFolder Folder => DataFolder.Choose(Get(Options.Data));

    public bool WantsJson => Get(Options.Json);

    /// <summary>The operations of all commands.</summary>
    public IEnumerable<Operation> Operations => Verb.OperationsUnder(parsed.RootCommandResult.Command);

    public T? Get<T>(Option<T> option) => parsed.GetValue(option);

    public T? Get<T>(Argument<T> argument) => parsed.GetValue(argument);

    /// <summary>Carries out an operation: in the node that is running on the data folder, or else in this process.</summary>
    /// <param name="operation">The one that this command's <see cref="Verb"/> was given.</param>
    /// <param name="request">What it is asked.</param>
    /// <param name="input">Becomes <see cref="Call.Input"/>. If it throws, the operation's input throws too, and this call throws the same.</param>
    /// <param name="output">Gets what the operation writes to <see cref="Call.Output"/>.</param>
    public async Task<TResult> CallAsync<TRequest, TResult>(Operation<TRequest, TResult> operation, TRequest request, IEnumerable<byte[]>? input = null, Stream? output = null)
    {
        var call = new Call(input, output ?? Stream.Null, Terminal.Notice, Terminal.Progress, cancel);
        return CommandJson.Read<TResult>(await Dispatch.CallAsync(Folder, operation, CommandJson.Write(request), call));
    }

    /// <summary>Prints a result as JSON or for a person, as the user asked, and gives the exit status.</summary>
    public int Report<T>(T result, Action forPerson, int status = ExitStatus.Done)
    {
        if (WantsJson)
        {
            Terminal.Json(CommandJson.Write(result, indented: true));
        }
        else
        {
            forPerson();
        }

        return status;
    }
}
