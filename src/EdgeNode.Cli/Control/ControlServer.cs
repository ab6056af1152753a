using System.Net.Sockets;
using System.Text.Json.Nodes;
using EdgeNode.Cli.Setup;
using EdgeNode.Cli.Shell;
using EdgeNode.Pipeline;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Cli.Control;

/// <summary>Carries out other commands' operations while <c>run</c> holds the data folder. Only the folder's owner can reach it.</summary>
internal sealed class ControlServer(Node node, DataFolder folder, IEnumerable<Operation> operations) : INodePart
{
    public const int MaxCommands = 16;

    private readonly TaskCompletionSource started = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task Started => started.Task;

    public async Task RunAsync(CancellationToken cancel)
    {
        List<Task> serving = [];
        using var listener = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        try
        {
            File.Delete(folder.SocketPath);
            folder.AtSocket(listener.Bind);
            File.SetUnixFileMode(folder.SocketPath, DurableFiles.OwnerOnly);
            listener.Listen();
            started.TrySetResult();
            while (true)
            {
                // Further commands wait in the listener's backlog.
                await (serving.Count < MaxCommands ? Task.CompletedTask : Task.WhenAny(serving));
                var frames = new Frames(await listener.AcceptAsync(cancel));
                serving.RemoveAll(task => task.IsCompleted);
                serving.Add(Dispatch.OnOwnThread(() => ServeAsync(frames, cancel)));
            }
        }
        finally
        {
            started.TrySetResult();
            File.Delete(folder.SocketPath);
            await Task.WhenAll(serving);
        }
    }

    public void Report(Status status) => status.Facts["processId"] = Environment.ProcessId;

    private static IEnumerable<byte[]> InputOf(Frames frames)
    {
        for (var frame = frames.Read(); frame?.Kind != FrameKind.InputEnd; frame = frames.Read())
        {
            yield return frame?.Body ?? throw new IOException("The command ended before its input did.");
        }
    }

    private async Task<bool> ServeAsync(Frames frames, CancellationToken stop)
    {
        using (frames)
        using (stop.Register(frames.Dispose))
        {
            try
            {
                (FrameKind kind, JsonObject answer) = await AnswerAsync(frames, stop);
                frames.Write(kind, answer.ToJsonString());
                return true;
            }
            catch (Exception error) when (error is IOException or ObjectDisposedException)
            {
                return false;
            }
        }
    }

    private async Task<(FrameKind Kind, JsonObject Answer)> AnswerAsync(Frames frames, CancellationToken stop)
    {
        try
        {
            JsonObject request = Frames.ParseJson(frames.Read()?.Body ?? throw new IOException("No request came."));
            Operation operation = operations.FirstOrDefault(known => known.Name == (string?)request["operation"] && (string?)request["protocol"] == Frames.Protocol)
                ?? throw new IOException("The running node is of another version than this command. Restart it.");
            bool hasInput = (bool)request["hasInput"]!;
            var gone = new CancellationTokenSource();
            using var either = CancellationTokenSource.CreateLinkedTokenSource(stop, gone.Token);
            _ = hasInput ? null : Dispatch.OnOwnThread(() => Task.FromResult(frames.Read())).ContinueWith(_ => gone.Cancel(), TaskScheduler.Default);

            node.Recorder.TrySync();
            var output = new BufferedStream(new OutputFrames(frames), OutputFrames.PieceBytes);
            JsonObject result = await operation.RunAsync(node, new Call(
                request["arguments"]!.AsObject(),
                hasInput ? InputOf(frames) : null,
                output,
                text => frames.Write(FrameKind.Notice, text),
                text => frames.Write(FrameKind.Progress, text),
                either.Token));
            output.Flush();
            return (FrameKind.Result, result);
        }
        catch (Exception error)
        {
            CommandException failure = CommandException.From(error is OperationCanceledException ? new IOException("The node has stopped.") : error);
            return (FrameKind.Failure, new JsonObject { ["status"] = failure.Status, ["message"] = failure.Message });
        }
    }
}
