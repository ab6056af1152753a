using EdgeNode.Codec;

namespace EdgeNode.Formats;

/// <summary>What a name that comes from a message must be, and how to show one that is not.</summary>
internal static class Names
{
    public const int MaxBytes = 200;

    private const int MaxQuotedChars = 120;

    private static readonly string?[] Recent = new string?[1024];

    /// <summary>The same object for a name that was seen lately, since each stream keeps its channels' names. Any thread may call it.</summary>
    public static string Share(string name)
    {
        ref string? slot = ref Recent[(uint)name.GetHashCode(StringComparison.Ordinal) % Recent.Length];
        string? recent = slot;
        string shared = recent == name ? recent : name;
        slot = shared;
        return shared;
    }

    /// <summary>What is wrong with the name of a stream or channel, or null.</summary>
    public static string? Problem(string name) => name.Length == 0 ? "is empty" : Problem(name, MaxBytes);

    public static string? UnitProblem(string unit) => Problem(unit, Channel.MaxUnitBytes);

    /// <summary>Someone else's text, made fit for a line of the log.</summary>
    public static string Quote(string text) => $"'{Printable(text, MaxQuotedChars)}'";

    public static string Printable(string text, int maxChars) =>
        string.Concat(text.Take(maxChars).Select(letter => char.IsControl(letter) ? '?' : letter)) + (text.Length > maxChars ? "…" : "");

    private static string? Problem(string text, int maxBytes) =>
        !Utf8Text.Fits(text, maxBytes) ? $"is longer than the limit of {maxBytes} bytes"
        : text.AsSpan().ContainsAnyInRange('\0', '\x1F') || text.AsSpan().ContainsAnyInRange('\x7F', '\x9F') ? "has a control character"
        : null;
}
