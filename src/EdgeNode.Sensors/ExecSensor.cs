using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Formats;
using EdgeNode.Formats.Payloads;

namespace EdgeNode.Sensors;

/// <summary>Runs a command, with no shell, and reads what it prints as a payload. Only a command that succeeds gives readings.</summary>
internal sealed class ExecSensor(IReadOnlyList<string> command, string folder, string stream, PayloadSettings settings, DeviceClock clock) : ISensor
{
    private const int MaxErrorBytes = 200;
    private const string RunByHand = "Run the command by hand, as the node's user.";

    private readonly PayloadReader payloads = new(settings);

    public static SensorType Type { get; } = new("exec", Configure);

    public void Read(Sample sample)
    {
        using Process process = Start();
        using CancellationTokenRegistration ending = sample.Abandoned.Register(() => ExternalProgram.End(process));

        // Disposing the process leaves these open.
        using Stream errorPipe = process.StandardError.BaseStream, outputPipe = process.StandardOutput.BaseStream;
        process.StandardInput.Close();
        Task<byte[]> errors = ReadErrorsAsync(errorPipe, sample.Abandoned);
        byte[] output = ReadAsync(outputPipe, PayloadReader.MaxPayloadBytes + 1, sample.Abandoned).GetAwaiter().GetResult();
        if (output.Length > PayloadReader.MaxPayloadBytes)
        {
            ExternalProgram.End(process);
            throw new SensorException($"It printed more than the limit of {PayloadReader.MaxPayloadBytes} bytes.", RunByHand);
        }

        process.WaitForExit();
        string errorText = Names.Printable(Encoding.UTF8.GetString(errors.GetAwaiter().GetResult()).ReplaceLineEndings(" ").Trim(), MaxErrorBytes);
        if (process.ExitCode != 0)
        {
            throw new SensorException($"It ended with status {process.ExitCode}{(errorText.Length > 0 ? $", saying '{errorText}'" : "")}.", RunByHand);
        }

        TimeOrigin origin = clock.Origin;
        PayloadResult result = payloads.Read(stream, output, clock.NowNanos, origin);
        sample.Readings = result.Readings.Count > 0 ? result.Readings : throw new SensorException($"It printed no reading{(result.Problem is null ? "" : $": {result.Problem}")}.", RunByHand);
        sample.Remark = result.Problem is { } problem ? new Fault($"Not all that it printed could be read: {problem}.", RunByHand) : null;
    }

    private static Driver Configure(SettingsTable table)
    {
        IReadOnlyList<string> command = table.Texts("command");
        if (command is [] or ["", ..] || command.Any(word => word.Contains('\0', StringComparison.Ordinal)))
        {
            throw table.Error("command", "must be a program and its arguments, such as [\"/usr/local/bin/meter\", \"--json\"]");
        }

        string folder = Path.GetFullPath(table.Resolve("."));
        string stream = table.Text("stream") ?? "exec";
        PayloadSettings settings = PayloadSettings.Read(table) with { Stream = null };
        return new Driver($"the command {command[0]}", [], context => new ExecSensor(command, folder, stream, settings, context.Clock)) { DefaultTimeout = TimeSpan.FromSeconds(10) };
    }

    /// <summary>Reads until the end, or until there are at least <paramref name="enough"/> bytes.</summary>
    private static async Task<byte[]> ReadAsync(Stream pipe, int enough, CancellationToken cancel)
    {
        var bytes = new MemoryStream();
        byte[] piece = new byte[4096];
        while (bytes.Length < enough)
        {
            int count = await pipe.ReadAsync(piece, cancel);
            if (count == 0)
            {
                break;
            }

            bytes.Write(piece, 0, count);
        }

        return bytes.ToArray();
    }

    private static async Task<byte[]> ReadErrorsAsync(Stream pipe, CancellationToken cancel)
    {
        byte[] first = await ReadAsync(pipe, MaxErrorBytes, cancel);
        await pipe.CopyToAsync(Stream.Null, cancel);
        return first;
    }

    private Process Start()
    {
        var start = new ProcessStartInfo(ExternalProgram.Locate(command[0], folder), command.Skip(1))
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw new SensorException($"{start.FileName} cannot be started: {Marshal.GetPInvokeErrorMessage(error.NativeErrorCode)}.", $"Check its path and its mode. {ExternalProgram.NoShell}");
        }
    }
}
