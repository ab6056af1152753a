namespace EdgeNode.Core;

/// <summary>Recognizes the file system's errors, and explains them to the user.</summary>
internal static class DiskErrors
{
    public const int NoSpace = 28;
    public const int ReadOnly = 30;
    private const int OverQuota = 122;

    public static bool IsReadOnly(Exception error) => error is UnauthorizedAccessException or IOException { HResult: ReadOnly };

    public static string Explain(Exception error) => (error is IOException { HResult: NoSpace or OverQuota } ? "The disk is full: " : "") + error.Message.TrimEnd('.') + ".";
}
