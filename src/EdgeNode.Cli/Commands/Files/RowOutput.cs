using System.CommandLine;
using System.Text;
using EdgeNode.Cli.Shell;
using EdgeNode.Formats.Export;

namespace EdgeNode.Cli.Commands;

/// <summary>Where exported rows go. A file or a pipe gets every character as it is; a screen gets none that it would obey.</summary>
internal static class RowOutput
{
    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);

    public static Option<string> Path { get; } =
        new("--output", "-o") { HelpName = "FILE", Description = "The file to write, or - for standard output.", DefaultValueFactory = _ => "-" };

    public static Option<string?> Format { get; } = Options.Choice<ExportFormat>("--format", "The format. Default: csv.");

    public static bool IsScreen(string path) => OutputFile.IsStandardOutput(path) && !Console.IsOutputRedirected;

    /// <summary>A writer that leaves the stream open.</summary>
    public static TextWriter Open(Stream output, bool isScreen)
    {
        var writer = new StreamWriter(output, Utf8, 1 << 16, leaveOpen: true);
        return isScreen ? new ScreenWriter(writer) : writer;
    }

    private sealed class ScreenWriter(TextWriter screen) : TextWriter
    {
        public override Encoding Encoding => Utf8;

        public override void Write(char value) => screen.Write(value == '\n' ? "\n" : Terminal.Safe(value.ToString()));

        public override void Flush() => screen.Flush();
    }
}
