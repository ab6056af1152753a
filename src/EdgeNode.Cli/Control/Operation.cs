using EdgeNode.Cli.Wiring;

namespace EdgeNode.Cli.Control;

/// <summary>
/// The part of a command that needs the store. It runs in whichever process holds the data folder, so it must not open the
/// user's files or print: all that goes through the <see cref="Call"/>. It has a thread of its own until its first await.
/// </summary>
/// <param name="name">Its name on the control socket.</param>
internal abstract class Operation(string name)
{
    public string Name => name;

    /// <summary>Whether the recorder and the links must be running meanwhile.</summary>
    public bool NeedsParts { get; init; }

    /// <summary>Takes the request as JSON and gives the result as JSON, in a running node and in the command's own process alike.</summary>
    public abstract Task<byte[]> RunAsync(Node node, byte[] request, Call call);
}

/// <summary>An operation with its types, which must be listed in <see cref="CommandJson"/>.</summary>
internal sealed class Operation<TRequest, TResult>(string name, Func<Node, TRequest, Call, Task<TResult>> run) : Operation(name)
{
    public Operation(string name, Func<Node, TRequest, Call, TResult> run)
        : this(name, (node, request, call) => Task.FromResult(run(node, request, call)))
    {
    }

    public override async Task<byte[]> RunAsync(Node node, byte[] request, Call call) => CommandJson.Write(await run(node, CommandJson.Read<TRequest>(request), call));
}

/// <summary>The request or the result of an operation that has none.</summary>
internal sealed record Nothing;

/// <summary>What passes between a command and its operation, besides the request and the result.</summary>
/// <param name="Input">Pieces of at most <see cref="ControlConnection.MaxBytes"/>, if the command sends any. It can be walked once.</param>
/// <param name="Output">Bytes for the command, written with blocking calls.</param>
/// <param name="Notice">Shows the user a line on standard error.</param>
/// <param name="Progress">Shows the user a line that the next one replaces.</param>
/// <param name="Cancel">Cancelled when the user or the node has stopped.</param>
internal sealed record Call(IEnumerable<byte[]>? Input, Stream Output, Action<string> Notice, Action<string> Progress, CancellationToken Cancel)
{
    /// <summary>Says that the operation will change nothing more, so its process may let go of the folder. Writing output says the same.</summary>
    public Action OnlyReadsFromHere { get; init; } = () => { };
}
