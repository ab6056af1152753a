using System.Text.Json.Nodes;
using EdgeNode.Chain;
using EdgeNode.Pipeline;

namespace EdgeNode.Cli.Control;

/// <summary>
/// The part of a command that needs the store. It runs in whichever process holds the data folder, so it must not open the
/// user's files or print: all that goes through the <see cref="Call"/>. It has a thread of its own until its first await.
/// </summary>
/// <param name="Name">Its name on the control socket.</param>
/// <param name="RunAsync">Does it, and gives the result.</param>
/// <param name="NeedsParts">Whether the recorder and the links must be running meanwhile.</param>
internal sealed record Operation(string Name, Func<Node, Call, Task<JsonObject>> RunAsync, bool NeedsParts = false)
{
    public Operation(string name, Func<Node, Call, JsonObject> run)
        : this(name, (node, call) => Task.FromResult(run(node, call)))
    {
    }
}

/// <summary>What passes between a command and its operation.</summary>
/// <param name="Arguments">The command's arguments.</param>
/// <param name="Input">Pieces of at most <see cref="Frames.MaxBytes"/>, if the command sends any. It can be walked once.</param>
/// <param name="Output">Bytes for the command, written with blocking calls.</param>
/// <param name="Notice">Shows the user a line on standard error.</param>
/// <param name="Progress">Shows the user a passing line.</param>
/// <param name="Cancel">Cancelled when the user or the node has stopped.</param>
internal sealed record Call(JsonObject Arguments, IEnumerable<byte[]>? Input, Stream Output, Action<string> Notice, Action<string> Progress, CancellationToken Cancel)
{
    /// <summary>The address in the argument "device", or else the node's own.</summary>
    public Hash160 DeviceOr(Node node) => (string?)Arguments["device"] is { } address ? Hash160.ParseAddress(address) : node.Store.Device;
}
