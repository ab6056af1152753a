using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using EdgeNode.Core;
using EdgeNode.Formats;
using EdgeNode.Sensors;

namespace EdgeNode.Pipeline.Alarms.Notifying;

/// <summary>
/// Runs a program for each message, with no shell. It gets the alarm as JSON on standard input and in its environment. What it
/// prints is dropped, because a program that fails often prints its own secrets.
/// </summary>
internal sealed class ExecReceiver(NotifySettings settings)
{
    private const int MaxTextChars = 4_000;

    private static readonly TimeSpan LongestRun = TimeSpan.FromSeconds(30);

    public async Task SendAsync(AlarmFacts alarm, CancellationToken cancel)
    {
        using Process process = Start(alarm);
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        timeout.CancelAfter(LongestRun);

        // Disposing the process leaves these open.
        using Stream output = process.StandardOutput.BaseStream, errors = process.StandardError.BaseStream;
        Task piping = Task.WhenAll(
            WriteAsync(process.StandardInput.BaseStream, [.. AlarmJson.Write(alarm), (byte)'\n'], timeout.Token),
            output.CopyToAsync(Stream.Null, timeout.Token),
            errors.CopyToAsync(Stream.Null, timeout.Token));
        try
        {
            await process.WaitForExitAsync(timeout.Token);
        }
        catch (OperationCanceledException)
        {
            ExternalProgram.End(process);
            cancel.ThrowIfCancellationRequested();
            throw new IOException($"The program did not end within {Durations.Format(LongestRun)}.");
        }
        finally
        {
            // A program need not read its input, and may leave a child behind that holds the pipes.
            await timeout.CancelAsync();
            await piping.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        if (process.ExitCode != 0)
        {
            throw new IOException($"The program ended with status {process.ExitCode}.");
        }
    }

    private static async Task WriteAsync(Stream input, byte[] bytes, CancellationToken cancel)
    {
        await using (input)
        {
            await input.WriteAsync(bytes, cancel);
        }
    }

    private Process Start(AlarmFacts alarm)
    {
        string text = Names.Printable(MessageNotifier.Headline(alarm), MaxTextChars);

        // The text goes in last, so that nothing in it is taken for a placeholder.
        string Fill(string argument) => argument
            .Replace("{id}", alarm.Id, StringComparison.Ordinal)
            .Replace("{state}", alarm.State, StringComparison.Ordinal)
            .Replace("{text}", text, StringComparison.Ordinal);

        var start = new ProcessStartInfo(ExternalProgram.Locate(settings.Command[0], settings.Folder), settings.Command.Skip(1).Select(Fill))
        {
            WorkingDirectory = settings.Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment =
            {
                ["EDGENODE_ALARM_ID"] = alarm.Id,
                ["EDGENODE_ALARM_STATE"] = alarm.State,
                ["EDGENODE_ALARM_STREAM"] = alarm.Stream,
                ["EDGENODE_ALARM_TEXT"] = text,
            },
        };
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw new IOException($"The program cannot be started: {Marshal.GetPInvokeErrorMessage(error.NativeErrorCode)}.");
        }
    }
}
