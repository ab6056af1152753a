using System.Buffers;
using System.Text;

namespace EdgeNode.Proofs;

/// <summary>What a stream may be called.</summary>
internal static class StreamName
{
    public const int MaxBytes = 200;

    /// <summary>Why readings cannot be recorded under a name, or null when they can.</summary>
    public static string? ProblemForReadings(string name) => name == Statement.StreamName ? $"The name '{name}' is kept for the device's own statements." : Problem(name);

    /// <summary>Why a text cannot name a stream, or null when it can.</summary>
    public static string? Problem(string name)
    {
        int bytes = 0;
        for (ReadOnlySpan<char> rest = name; !rest.IsEmpty && bytes <= MaxBytes;)
        {
            if (Rune.DecodeFromUtf16(rest, out Rune letter, out int used) != OperationStatus.Done || Rune.IsControl(letter))
            {
                return "A stream's name must be valid Unicode without control characters.";
            }

            bytes += letter.Utf8SequenceLength;
            rest = rest[used..];
        }

        return bytes is 0 or > MaxBytes ? $"A stream's name must be from 1 to {MaxBytes} bytes long." : null;
    }
}
