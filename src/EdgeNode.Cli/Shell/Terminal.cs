using System.Globalization;
using System.Text;

namespace EdgeNode.Cli.Shell;

/// <summary>
/// Results go to standard output; notices and progress to standard error. Text may come from a file or a broker, so all of
/// it is shown as text: nothing in it can move the cursor, begin a line or reorder one.
/// </summary>
internal static class Terminal
{
    public const string TraceVariable = "EDGENODE_TRACE";

    private const string ClearLine = "\r\e[K";

    private static readonly Stream Errors = Console.OpenStandardError();
    private static readonly Lock Gate = new();
    private static bool progressShown;

    /// <summary>Standard output, unbuffered.</summary>
    public static Stream Output { get; } = Console.OpenStandardOutput();

    public static void Line(string text = "") => Write(Output, Safe(text) + "\n");

    /// <summary>Labelled lines, with the texts in one column. A label that repeats is shown once.</summary>
    public static void Table(IReadOnlyList<(string Label, string Text)> lines)
    {
        int width = lines.Select(line => line.Label.Length).DefaultIfEmpty().Max() + 2;
        for (int i = 0; i < lines.Count; i++)
        {
            Line((i > 0 && lines[i].Label == lines[i - 1].Label ? "" : lines[i].Label).PadRight(width) + lines[i].Text);
        }
    }

    /// <summary>The writer has escaped the control characters in strings. The escapes that <see cref="Safe"/> adds are JSON's too.</summary>
    public static void Json(byte[] json) => Write(Output, string.Join('\n', Encoding.UTF8.GetString(json).Split('\n').Select(Safe)) + "\n");

    public static void Notice(string text) => Write(Errors, Safe(text) + "\n");

    public static void Error(string text) => Notice($"edgenode: {text}");

    /// <summary>Shows a line that the next output replaces. In a pipe or a log it stays as a line, so call it a few times a second at most.</summary>
    public static void Progress(string text)
    {
        lock (Gate)
        {
            Write(Errors, Console.IsErrorRedirected ? Safe(text) + "\n" : Safe(text));
            progressShown = !Console.IsErrorRedirected;
        }
    }

    /// <summary>Prints a stack trace, only for someone who has asked for them.</summary>
    public static void Trace(Exception? error)
    {
        if (error is not null && Environment.GetEnvironmentVariable(TraceVariable) == "1")
        {
            error.ToString().Split('\n').ToList().ForEach(Notice);
        }
    }

    /// <summary>The text with control and direction characters written as <c>\uXXXX</c>.</summary>
    public static string Safe(string text) => text.Any(IsUnsafe)
        ? string.Concat(text.Select(c => IsUnsafe(c) ? string.Create(CultureInfo.InvariantCulture, $"\\u{(int)c:X4}") : c.ToString()))
        : text;

    private static bool IsUnsafe(char c) => char.IsControl(c) || c is '\u061C' or '\u200E' or '\u200F' or (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');

    private static void Write(Stream stream, string text)
    {
        lock (Gate)
        {
            try
            {
                Errors.Write(Encoding.UTF8.GetBytes(progressShown ? ClearLine : ""));
                progressShown = false;
                stream.Write(Encoding.UTF8.GetBytes(text));
            }
            catch (IOException) when (stream == Errors)
            {
                // A log on a full disk must not stop what it reports on.
            }
        }
    }
}
