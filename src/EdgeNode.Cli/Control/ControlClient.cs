using System.Net.Sockets;
using System.Text;
using EdgeNode.Cli.Setup;
using EdgeNode.Cli.Shell;

namespace EdgeNode.Cli.Control;

/// <summary>A command's side of the control socket.</summary>
internal static class ControlClient
{
    /// <summary>A connection to the node that is running on a folder, or null when none is.</summary>
    public static ControlConnection? TryConnect(DataFolder folder)
    {
        if (!Path.Exists(folder.SocketPath))
        {
            return null;
        }

        var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        try
        {
            folder.AtSocket(socket.Connect);
            return new ControlConnection(socket);
        }
        catch (SocketException error)
        {
            socket.Dispose();
            return error.SocketErrorCode == SocketError.AccessDenied ? throw folder.NotOurs() : null;
        }
    }

    public static byte[] Call(ControlConnection connection, Operation operation, byte[] arguments, Call call)
    {
        using CancellationTokenRegistration interrupted = call.Cancel.Register(connection.Dispose);
        byte[] request = CommandJson.Write(new ControlRequest(ControlConnection.Protocol, operation.Name, call.Input is not null));
        bool isSent = TryWrite(connection, FrameKind.Request, request) && TryWrite(connection, FrameKind.Arguments, arguments);
        if (isSent && call.Input?.All(piece => TryWrite(connection, FrameKind.Input, piece)) == true)
        {
            TryWrite(connection, FrameKind.InputEnd, []);
        }

        while (connection.Read() is var (kind, body))
        {
            switch (kind)
            {
                case FrameKind.Result:
                    return body;
                case FrameKind.Failure:
                    ControlFailure failure = CommandJson.Read<ControlFailure>(body);
                    throw new CommandException(failure.Status, failure.Message);
                case FrameKind.Output:
                    call.Output.Write(body);
                    break;
                case FrameKind.Progress:
                    call.Progress(Encoding.UTF8.GetString(body));
                    break;
                default:
                    call.Notice(Encoding.UTF8.GetString(body));
                    break;
            }
        }

        call.Cancel.ThrowIfCancellationRequested();
        throw new IOException("The node stopped before it had answered. It is safe to run the command again.");
    }

    /// <summary>A node that refuses early hangs up, and its reason is still there to be read.</summary>
    private static bool TryWrite(ControlConnection connection, FrameKind kind, byte[] body)
    {
        try
        {
            connection.Write(kind, body);
            return true;
        }
        catch (Exception error) when (error is IOException or ObjectDisposedException)
        {
            return false;
        }
    }
}
