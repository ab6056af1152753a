using System.ComponentModel;
using System.Diagnostics;
using EdgeNode.Formats;

namespace EdgeNode.Sensors;

/// <summary>Finds and ends a program that the configuration names, as a source or to tell people of an alarm.</summary>
internal static class ExternalProgram
{
    public const string NoShell = "No shell is used: give 'command' as a list of the program and each argument.";

    public static void End(Process process)
    {
        try
        {
            process.Kill(entireProcessTree: true);
        }
        catch (Exception error) when (error is AggregateException or Win32Exception or InvalidOperationException)
        {
            // It runs as another user, as through sudo, so it can only end by itself.
        }
    }

    /// <summary>.NET would look for a bare name in the folders of this program and of the caller first.</summary>
    public static string Locate(string program, string folder) => program.Contains('/', StringComparison.Ordinal)
        ? Path.GetFullPath(program, folder)
        : (Environment.GetEnvironmentVariable("PATH") ?? "").Split(':').Where(Path.IsPathRooted).Select(place => Path.Combine(place, program)).FirstOrDefault(File.Exists)
            ?? throw new SensorException($"There is no program {Names.Quote(program)} on the PATH.", NoShell);
}
