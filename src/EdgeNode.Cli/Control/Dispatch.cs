using EdgeNode.Cli.Setup;
using EdgeNode.Cli.Shell;
using EdgeNode.Cli.Wiring;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Cli.Control;

/// <summary>Takes an operation to whichever process holds the data folder: a running node, or else this one.</summary>
internal static class Dispatch
{
    public static async Task<byte[]> CallAsync(DataFolder folder, Operation operation, byte[] request, Call call)
    {
        folder.RequireKey();

        // Input that comes through a pipe may come from a command that needs the folder first.
        using IEnumerator<byte[]>? input = call.Input?.GetEnumerator();
        call = call with { Input = input is null ? null : Resume(input, input.MoveNext()) };

        using IDisposable access = await FolderLock.TakeOrConnectAsync(folder, call.Cancel);
        if (access is ControlConnection connection)
        {
            return ControlClient.Call(connection, operation, request, call);
        }

        using IDisposable? owner = Ownership.ActAsOwnerOf(folder.Path);
        using Node node = folder.OpenNode(folder.ReadConfiguration(), new TerminalLog(LogLevel.Warning, stamped: false), isService: false);
        using var release = new FolderRelease(node.Store.Upkeep, access);
        if (!operation.NeedsParts)
        {
            call = call with { Output = new WatchedOutput(call.Output, release.Start), OnlyReadsFromHere = release.Start };
        }

        using var stop = new CancellationTokenSource();
        Task running = operation.NeedsParts ? node.Runner.RunAsync(stop.Token) : Task.CompletedTask;
        try
        {
            return await operation.RunAsync(node, request, call);
        }
        finally
        {
            await stop.CancelAsync();
            await running;
        }
    }

    /// <summary>Starts work that blocks, without taking one of the few threads of the pool.</summary>
    public static Task<T> OnOwnThread<T>(Func<Task<T>> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default).Unwrap();

    private static IEnumerable<byte[]> Resume(IEnumerator<byte[]> input, bool more)
    {
        for (; more; more = input.MoveNext())
        {
            yield return input.Current;
        }
    }
}
