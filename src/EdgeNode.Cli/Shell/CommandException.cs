using System.ComponentModel;
using System.Net.Sockets;
using EdgeNode.Core;
using EdgeNode.Proofs;

namespace EdgeNode.Cli.Shell;

internal static class ExitStatus
{
    public const int Done = 0;
    public const int CheckFailed = 1;
    public const int BadInput = 2;
    public const int EnvironmentFailed = 3;
    public const int Interrupted = 130;
}

/// <summary>Ends a command with a message and an exit status.</summary>
internal sealed class CommandException(int status, string message) : Exception(message)
{
    public int Status => status;

    /// <summary>An exception's type says whose fault it is.</summary>
    public static CommandException From(Exception error) => error switch
    {
        CommandException known => known,
        AggregateException { InnerException: { } inner } => From(inner),
        CheckFailedException or ProofException => new(ExitStatus.CheckFailed, error.Message),
        UserException or FormatException or InvalidDataException => new(ExitStatus.BadInput, error.Message),
        FileNotFoundException { FileName: { } name } => new(ExitStatus.BadInput, $"There is no file {name}."),
        FileNotFoundException or DirectoryNotFoundException or PathTooLongException => new(ExitStatus.BadInput, error.Message),
        IOException or UnauthorizedAccessException => new(ExitStatus.EnvironmentFailed, DiskErrors.Explain(error)),
        SocketException or TimeoutException or HttpRequestException or Win32Exception => new(ExitStatus.EnvironmentFailed, error.Message),
        OutOfMemoryException => new(ExitStatus.EnvironmentFailed, "There is not enough memory."),
        _ => new(ExitStatus.EnvironmentFailed, $"This is a fault in EdgeNode: {error.GetType().Name}: {error.Message} {Terminal.TraceVariable}=1 shows where."),
    };
}
