using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using System.Text.Unicode;

namespace EdgeNode.Codec;

internal static class Utf8Text
{
    /// <summary>Whether a text comes back unchanged from at most <paramref name="maxBytes"/> bytes of UTF-8, which must be few.</summary>
    public static bool Fits([NotNullWhen(true)] string? text, int maxBytes) =>
        text is not null && Utf8.FromUtf16(text, stackalloc byte[maxBytes], out _, out _, replaceInvalidSequences: false) == OperationStatus.Done;
}
