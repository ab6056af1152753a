using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;
using Xunit;

namespace EdgeNode.Testing;

/// <summary>A process that a test started. Disposing kills it.</summary>
public sealed class Child : IDisposable
{
    private readonly Process process;
    private readonly StringBuilder output = new();
    private readonly StringBuilder errors = new();
    private readonly Task drained;

    public Child(ProcessStartInfo start)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.FileName = Prerequisite.Program(start.FileName);
        process = Process.Start(start)!;
        drained = Task.WhenAll(Drain(process.StandardOutput, output), Drain(process.StandardError, errors));
    }

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    public StreamWriter Input => process.StandardInput;

    public string Output => Read(output);

    public string Errors => Read(errors);

    public static Child Start(string program, params IEnumerable<string> arguments) => new(new ProcessStartInfo(program, arguments));

    /// <summary>Runs a program to its end.</summary>
    public static async Task<Outcome> RunAsync(string program, params IEnumerable<string> arguments)
    {
        using Child child = Start(program, arguments);
        return await child.FinishAsync();
    }

    /// <summary>Waits until the process has printed a text, on either stream.</summary>
    public async Task<Child> PrintedAsync(string text)
    {
        bool Printed() => Output.Contains(text, StringComparison.Ordinal) || Errors.Contains(text, StringComparison.Ordinal);
        await Wait.UntilAsync(() => drained.IsCompleted || Printed(), $"{process.StartInfo.FileName} printed '{text}'");
        Assert.True(Printed(), $"{process.StartInfo.FileName} ended without printing '{text}':\n{Output}{Errors}");
        return this;
    }

    /// <summary>Closes the input and waits for the end.</summary>
    public async Task<Outcome> FinishAsync(TimeSpan? timeout = null)
    {
        process.StandardInput.Close();
        await Task.WhenAll(process.WaitForExitAsync(), drained).WaitAsync(timeout ?? Wait.Timeout);
        return new Outcome(process.ExitCode, Output, Errors);
    }

    /// <summary>Sends SIGTERM and waits for the end.</summary>
    public Task<Outcome> StopAsync()
    {
        const int Terminate = 15;
        if (!process.HasExited)
        {
            _ = Signal(process.Id, Terminate);
        }

        return FinishAsync();
    }

    /// <summary>Sends SIGKILL and waits for the end.</summary>
    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        if (!process.HasExited)
        {
            process.Kill(entireProcessTree: true);
            process.WaitForExit();
        }

        process.Dispose();
    }

    // Pipes are read with blocking calls, which would starve the thread pool.
    private static Task Drain(StreamReader from, StringBuilder into) => Task.Factory.StartNew(
        () =>
        {
            char[] buffer = new char[16384];
            for (int count = from.Read(buffer); count > 0; count = from.Read(buffer))
            {
                lock (into)
                {
                    into.Append(buffer, 0, count);
                }
            }
        },
        TaskCreationOptions.LongRunning);

    private static string Read(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Signal(int process, int signal);
}

/// <summary>How a process ended.</summary>
public sealed record Outcome(int Status, string Output, string Errors)
{
    public JsonNode Json => JsonNode.Parse(Output)!;

    /// <summary>Asserts the exit status, and shows all that was printed when it is another.</summary>
    public Outcome Expect(int status = 0)
    {
        Assert.True(Status == status, $"Expected status {status}, got {Status}:\n{Output[..Math.Min(Output.Length, 4000)]}{Errors}");
        return this;
    }
}
