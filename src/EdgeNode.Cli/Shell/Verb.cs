using System.CommandLine;
using System.Runtime.InteropServices;
using EdgeNode.Cli.Control;

namespace EdgeNode.Cli.Shell;

/// <summary>A command that does something. Add its arguments and options with a collection initializer.</summary>
internal sealed class Verb : Command
{
    /// <param name="name">The word that calls it.</param>
    /// <param name="description">One sentence.</param>
    /// <param name="example">One whole command line, or several on lines of their own.</param>
    /// <param name="run">Does it, and gives the exit status. Most failures are simply thrown.</param>
    /// <param name="operation">The part of it that needs the store, which a running node must therefore know.</param>
    public Verb(string name, string description, string example, Func<Invocation, Task<int>> run, Operation? operation = null)
        : base(name, description)
    {
        (Example, Operation) = (example, operation);
        SetAction((parsed, _) => InvokeAsync(parsed, run));
    }

    public Verb(string name, string description, string example, Func<Invocation, int> run)
        : this(name, description, example, invocation => Task.FromResult(run(invocation)))
    {
    }

    public string Example { get; }

    public Operation? Operation { get; }

    /// <summary>How long the command has to end by itself after SIGINT or SIGTERM.</summary>
    public TimeSpan Grace { get; set; } = TimeSpan.FromSeconds(1);

    public static Command Group(string name, string description, IEnumerable<Command> commands)
    {
        var group = new Command(name, description);
        commands.ToList().ForEach(group.Subcommands.Add);
        return group;
    }

    public static IEnumerable<Operation> OperationsUnder(Command command) =>
        command is Verb { Operation: { } operation } ? [operation] : command.Subcommands.SelectMany(OperationsUnder);

    private async Task<int> InvokeAsync(ParseResult parsed, Func<Invocation, Task<int>> run)
    {
        using var interrupt = new CancellationTokenSource();
        using var giveUp = new Timer(_ => Environment.Exit(ExitStatus.Interrupted));
        void OnSignal(PosixSignalContext signal)
        {
            signal.Cancel = true;
            giveUp.Change(interrupt.IsCancellationRequested ? TimeSpan.Zero : Grace, Timeout.InfiniteTimeSpan);
            _ = interrupt.CancelAsync();
        }

        using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
        using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
        try
        {
            return await run(new Invocation(parsed, interrupt.Token));
        }
        catch (OperationCanceledException) when (interrupt.IsCancellationRequested)
        {
            throw new CommandException(ExitStatus.Interrupted, "Interrupted.");
        }
    }
}
