using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static EdgeNode.Codec.Packed.PackedFormat;

namespace EdgeNode.Codec.Packed;

/// <summary>
/// Lets rows share a cell. Each row after the first has a mark: 0 for the cell of the row before, 1 for a new cell,
/// and 2, 3 … for the newest cell, the one before it, and so on.
/// </summary>
internal static unsafe class Repeats
{
    /// <summary>The room for one bit a row.</summary>
    public const int ChangeBytes = GroupRows / 8;

    /// <summary>Sets a bit for each row that differs from the row before. Returns their count, and the rows of the blocks they are in.</summary>
    public static (int Changed, int BusyRows) FindChanges(long* mantissas, byte* forms, int rows, byte* changes)
    {
        Vector128<byte>.Zero.Store(changes);
        (int changed, int busyRows) = (0, 0);
        for (int left = rows - 1; left > 0; left -= BlockLength, mantissas += BlockLength, forms += BlockLength)
        {
            int length = Math.Min(BlockLength, left);
            uint same = Vector128.Equals(Vector128.Load(forms), Vector128.Load(forms + 1)).ExtractMostSignificantBits();
            uint differing = ~(same & SameAsNext(mantissas)) & ((1u << length) - 1);
            *changes++ = (byte)differing;
            changed += BitOperations.PopCount(differing);
            busyRows += length & (-(int)differing >> 31);
        }

        return (changed, busyRows);
    }

    /// <summary>
    /// Marks the rows, with those that return to an earlier value as far as a small hash table finds them, and returns how many do.
    /// Sets a bit in <paramref name="news"/> for each new cell, as <see cref="FindChanges"/> does.
    /// </summary>
    public static int MarkReturns(long* mantissas, byte* forms, byte* changes, ulong* marks, byte* news)
    {
        const int SlotBits = 9;
        byte* rowInSlot = stackalloc byte[1 << SlotBits];
        byte* cellOfRow = stackalloc byte[GroupRows];
        new Span<byte>(rowInSlot, 1 << SlotBits).Clear();
        new Span<ulong>(marks, GroupRows).Clear();
        (int cells, int returns, cellOfRow[0]) = (1, 0, 0);
        for (nuint half = 0; half < ChangeBytes; half += sizeof(ulong))
        {
            ulong fresh = Word.Load(ref *changes, half);
            for (ulong left = fresh; left != 0; left &= left - 1)
            {
                nuint row = (half * 8) + (uint)BitOperations.TrailingZeroCount(left) + 1;
                byte* slot = rowInSlot + (((ulong)mantissas[row] * 0x9E3779B97F4A7C15) >> (64 - SlotBits));
                nuint earlier = *slot;

                // Whether a value returns is a toss-up, so both outcomes are worked out and a mask picks one.
                int returned = -(((mantissas[earlier] ^ mantissas[row]) | (uint)(forms[earlier] ^ forms[row])) == 0 ? 1 : 0);
                marks[row - 1] = (uint)(1 + ((cells - cellOfRow[earlier]) & returned));
                (*slot, cellOfRow[row]) = ((byte)(row ^ ((row ^ earlier) & (nuint)returned)), (byte)cells);
                fresh ^= left & (0 - left) & (ulong)returned;
                (cells, returns) = (cells + 1 + returned, returns - returned);
            }

            Word.Store(ref *news, half, fresh);
        }

        return returns;
    }

    /// <summary>Keeps the first row and those that have a bit, and returns their count.</summary>
    public static int Gather(long* mantissas, byte* forms, byte* news)
    {
        nint cells = 1;
        for (nuint half = 0; half < ChangeBytes; half += sizeof(ulong))
        {
            for (ulong left = Word.Load(ref *news, half); left != 0; left &= left - 1, cells++)
            {
                nuint row = (half * 8) + (uint)BitOperations.TrailingZeroCount(left) + 1;
                mantissas[cells] = mantissas[row];
                forms[cells] = forms[row];
            }
        }

        return (int)cells;
    }

    /// <summary>Replaces each mark by its row's cell. Returns the count of cells, or 0 if a mark reaches before the first.</summary>
    public static int Resolve(ulong* marks, int rows)
    {
        ulong* end = marks + rows - 1;
        new Span<ulong>(end, BlockLength).Clear();
        (ulong cell, ulong newest) = (0, 0);
        for (; marks < end && BitBlock.Union(marks) <= 1; marks += BlockLength)
        {
            marks[0] = newest += marks[0];
            marks[1] = newest += marks[1];
            marks[2] = newest += marks[2];
            marks[3] = newest += marks[3];
            marks[4] = newest += marks[4];
            marks[5] = newest += marks[5];
            marks[6] = newest += marks[6];
            marks[7] = cell = newest += marks[7];
        }

        for (; marks < end; marks++)
        {
            ulong mark = *marks;
            if (mark > newest + 2)
            {
                return 0;
            }

            // As in marking, masks take the place of branches. A new cell is the newest, as if its mark were 2.
            ulong isNew = mark == 1 ? 1u : 0u, stays = (ulong)(((long)mark - 1) >> 63);
            newest += isNew;
            *marks = cell = (cell & stays) | ((newest + 2 - mark - isNew) & ~stays);
        }

        return (int)newest + 1;
    }

    /// <summary>Gives each row its cell, in place. No row's cell lies after the row.</summary>
    public static void Spread(long* mantissas, byte* forms, int rows, ulong* cells, int cellCount)
    {
        nint row = rows - 1;
        for (; row >= 4; row -= 4)
        {
            mantissas[row] = mantissas[cells[row - 1]];
            mantissas[row - 1] = mantissas[cells[row - 2]];
            mantissas[row - 2] = mantissas[cells[row - 3]];
            mantissas[row - 3] = mantissas[cells[row - 4]];
        }

        for (; row > 0; row--)
        {
            mantissas[row] = mantissas[cells[row - 1]];
        }

        if (!new ReadOnlySpan<byte>(forms, cellCount).ContainsAnyExcept(forms[0]))
        {
            new Span<byte>(forms, rows).Fill(forms[0]);
            return;
        }

        for (row = rows - 1; row > 0; row--)
        {
            forms[row] = forms[cells[row - 1]];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint SameAsNext(long* block) => Pair(block) | (Pair(block + 2) << 2) | (Pair(block + 4) << 4) | (Pair(block + 6) << 6);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Pair(long* values) => Vector128.Equals(Vector128.Load(values), Vector128.Load(values + 1)).ExtractMostSignificantBits();
}
