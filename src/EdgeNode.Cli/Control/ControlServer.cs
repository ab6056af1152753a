using System.Net.Sockets;
using EdgeNode.Cli.Setup;
using EdgeNode.Cli.Shell;
using EdgeNode.Core;
using EdgeNode.Storage.Disk;

namespace EdgeNode.Cli.Control;

/// <summary>Carries out other commands' operations while <c>run</c> holds the data folder. Only the folder's owner can reach it.</summary>
internal sealed class ControlServer(DataFolder folder, IReadOnlyDictionary<string, ControlServer.Handler> handlers) : INodePart
{
    public const int MaxCommands = 16;

    private readonly TaskCompletionSource started = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Carries out one operation, from JSON to JSON.</summary>
    public delegate Task<byte[]> Handler(byte[] request, Call call);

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
                if (serving.Count >= MaxCommands)
                {
                    await Task.WhenAny(serving);
                }

                var connection = new ControlConnection(await listener.AcceptAsync(cancel));
                serving.RemoveAll(task => task.IsCompleted);
                serving.Add(Dispatch.OnOwnThread(() => ServeAsync(connection, cancel)));
            }
        }
        finally
        {
            started.TrySetResult();
            File.Delete(folder.SocketPath);
            await Task.WhenAll(serving);
        }
    }

    public void Report(Status status) => status.Facts.ProcessId = Environment.ProcessId;

    private static IEnumerable<byte[]> InputOf(ControlConnection connection)
    {
        for (var frame = connection.Read(); frame?.Kind != FrameKind.InputEnd; frame = connection.Read())
        {
            yield return frame?.Body ?? throw new IOException("The command ended before its input did.");
        }
    }

    private async Task<bool> ServeAsync(ControlConnection connection, CancellationToken stop)
    {
        using (connection)
        using (stop.Register(connection.Dispose))
        {
            try
            {
                (FrameKind kind, byte[] answer) = await AnswerAsync(connection, stop);
                connection.Write(kind, answer);
                return true;
            }
            catch (Exception error) when (error is IOException or ObjectDisposedException)
            {
                return false;
            }
        }
    }

    private async Task<(FrameKind Kind, byte[] Answer)> AnswerAsync(ControlConnection connection, CancellationToken stop)
    {
        try
        {
            byte[] Next() => connection.Read()?.Body ?? throw new IOException("No request came.");
            ControlRequest request = CommandJson.Read<ControlRequest>(Next());
            if (request.Protocol != ControlConnection.Protocol || !handlers.TryGetValue(request.Operation, out Handler? handler))
            {
                throw new IOException("The running node is of another version than this command. Restart it.");
            }

            byte[] arguments = Next();
            var gone = new CancellationTokenSource();
            using var either = CancellationTokenSource.CreateLinkedTokenSource(stop, gone.Token);
            if (!request.HasInput)
            {
                // Such a command sends nothing more, so this read ends when the command does.
                _ = Dispatch.OnOwnThread(() => Task.FromResult(connection.Read())).ContinueWith(_ => gone.Cancel(), TaskScheduler.Default);
            }

            var output = new BufferedStream(new OutputFrames(connection), OutputFrames.PieceBytes);
            byte[] result = await handler(arguments, new Call(
                request.HasInput ? InputOf(connection) : null,
                output,
                text => connection.Write(FrameKind.Notice, text),
                text => connection.Write(FrameKind.Progress, text),
                either.Token));
            output.Flush();
            return (FrameKind.Result, result);
        }
        catch (Exception error)
        {
            CommandException failure = CommandException.From(error is OperationCanceledException ? new IOException("The node has stopped.") : error);
            return (FrameKind.Failure, CommandJson.Write(new ControlFailure(failure.Status, failure.Message)));
        }
    }
}
