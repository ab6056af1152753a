using System.Globalization;
using Microsoft.Extensions.Logging;

namespace EdgeNode.Cli.Shell;

/// <summary>One line for each event, on standard error. Under systemd's journal a line has its priority, and elsewhere its time.</summary>
internal sealed class TerminalLog(LogLevel least, bool stamped) : ILogger
{
    private readonly bool toJournal = Environment.GetEnvironmentVariable("JOURNAL_STREAM") is not null && Console.IsErrorRedirected;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= least;

    public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        if (!IsEnabled(logLevel))
        {
            return;
        }

        (string priority, string word) = logLevel switch
        {
            >= LogLevel.Error => ("<3>", "error: "),
            LogLevel.Warning => ("<4>", "warning: "),
            LogLevel.Information => ("<6>", ""),
            _ => ("<7>", ""),
        };
        string lead = !stamped ? "" : toJournal ? priority : string.Create(CultureInfo.InvariantCulture, $"{DateTime.UtcNow:s}Z ");
        Terminal.Notice(lead + word + formatter(state, exception));
        Terminal.Trace(exception);
    }
}
