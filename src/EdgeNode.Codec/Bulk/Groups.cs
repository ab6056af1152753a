using System.Runtime.Intrinsics;

namespace EdgeNode.Codec.Bulk;

/// <summary>Whole groups of <see cref="GroupVarint"/>, one shuffle each, for as long as the longest group would fit.</summary>
internal static unsafe class Groups
{
    private const int MaxBytes = 17;

    public static (int Count, int Length) Write(Span<byte> destination, ReadOnlySpan<uint> values)
    {
        (nint count, nint length) = (0, 0);
        fixed (byte* output = destination, squeeze = Shuffles.Squeeze32)
        fixed (uint* input = values)
        {
            for (; count <= values.Length - 4 && length <= destination.Length - MaxBytes; count += 4)
            {
                Vector128<uint> group = Vector128.Load(input + count);
                Vector128<int> high = (group >> 8).AsInt32();
                Vector128<int> extraBytes = -(Vector128.GreaterThan(high, Vector128<int>.Zero)
                    + Vector128.GreaterThan(high, Vector128.Create(0xFF)) + Vector128.GreaterThan(high, Vector128.Create(0xFFFF)));
                nuint control = Shuffles.Control(extraBytes, out nuint bytes);
                output[length] = (byte)control;
                Shuffles.Apply(group.AsByte(), squeeze, control).Store(output + length + 1);
                length += (nint)bytes + 1;
            }
        }

        return ((int)count, (int)length);
    }

    public static (int Count, int Length, bool Overlong) Read(ReadOnlySpan<byte> source, Span<uint> values)
    {
        (nint count, nint length) = (0, 0);
        Vector128<byte> padded = default;
        fixed (byte* input = source, widen = Shuffles.Widen32)
        fixed (uint* output = values)
        {
            for (; count <= values.Length - 4 && length <= source.Length - MaxBytes; count += 4)
            {
                int control = input[length];
                Vector128<byte> indices = Vector128.Load(widen + (control * 16));
                Vector128<byte> group = Shuffles.Apply(Vector128.Load(input + length + 1), indices);
                group.AsUInt32().Store(output + count);
                length += 1 + Shuffles.Bytes(control, 4);

                // A lane is padded if its last stored byte is a zero, and is not its first.
                Vector128<uint> stored = Vector128.GreaterThanOrEqual(indices.AsSByte(), Vector128<sbyte>.Zero).AsUInt32();
                padded |= (Vector128.AndNot(stored, stored >> 8) & Vector128.Create(0xFFFFFF00)).AsByte() & Vector128.Equals(group, Vector128<byte>.Zero);
            }
        }

        return ((int)count, (int)length, padded != Vector128<byte>.Zero);
    }
}
