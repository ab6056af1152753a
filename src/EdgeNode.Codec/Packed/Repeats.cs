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
    /// <summary>Sets a bit for each row that differs from the row before. Returns their count, and the rows of the blocks they are in.</summary>
    public static (int Changed, int BusyRows) FindChanges(long* mantissas, byte* forms, int rows, byte* changes)
    {
        (int changed, int busyRows) = (0, 0);
        for (int first = 0; first < rows - 1; first += BlockLength)
        {
            int length = Math.Min(BlockLength, rows - 1 - first);
            uint same = Vector128.Equals(Vector128.Load(forms + first), Vector128.Load(forms + first + 1)).ExtractMostSignificantBits();
            uint differing = ~(same & SameAsNext(mantissas + first)) & ((1u << length) - 1);
            *changes++ = (byte)differing;
            changed += BitOperations.PopCount(differing);
            busyRows += differing == 0 ? 0 : length;
        }

        return (changed, busyRows);
    }

    /// <summary>Turns the bits of <see cref="FindChanges"/> into marks of 0 and 1.</summary>
    public static void MarkChanges(byte* changes, int rows, ulong* marks)
    {
        for (int i = 0; i < rows - 1; i++)
        {
            marks[i] = (ulong)(changes[i >> 3] >> (i & 7)) & 1;
        }
    }

    /// <summary>Also marks the rows that return to an earlier value, as far as a small hash table finds them. Returns how many do.</summary>
    public static int MarkReturns(long* mantissas, byte* forms, int rows, ulong* marks)
    {
        const int SlotBits = 9;
        byte* rowInSlot = stackalloc byte[1 << SlotBits];
        byte* cellOfRow = stackalloc byte[GroupRows];
        new Span<byte>(rowInSlot, 1 << SlotBits).Clear();
        (int cells, int returns, cellOfRow[0]) = (1, 0, 0);
        for (int row = 1; row < rows; row++)
        {
            if (marks[row - 1] == 0)
            {
                continue;
            }

            byte* slot = rowInSlot + (((ulong)mantissas[row] * 0x9E3779B97F4A7C15) >> (64 - SlotBits));
            if (mantissas[*slot] == mantissas[row] && forms[*slot] == forms[row])
            {
                marks[row - 1] = (uint)(cells + 1 - cellOfRow[*slot]);
                returns++;
            }
            else
            {
                (*slot, cellOfRow[row]) = ((byte)row, (byte)cells++);
            }
        }

        return returns;
    }

    /// <summary>Keeps the rows that are new cells, and returns their count.</summary>
    public static int Gather(long* mantissas, byte* forms, int rows, ulong* marks)
    {
        nint cells = 1;
        for (nint row = 1; row < rows; row++)
        {
            mantissas[cells] = mantissas[row];
            forms[cells] = forms[row];
            cells += marks[row - 1] == 1 ? 1 : 0;
        }

        return (int)cells;
    }

    /// <summary>Replaces each mark by its row's cell. Returns the count of cells, or 0 if a mark reaches before the first.</summary>
    public static int Resolve(ulong* marks, int rows)
    {
        (ulong cell, ulong newest) = (0, 0);
        for (int i = 0; i < rows - 1; i++)
        {
            ulong mark = marks[i];
            if (mark > 1)
            {
                if (mark - 2 > newest)
                {
                    return 0;
                }

                marks[i] = cell = newest - (mark - 2);
                continue;
            }

            newest += mark;
            marks[i] = cell += (newest - cell) & (0 - mark);
        }

        return (int)newest + 1;
    }

    /// <summary>Gives each row its cell, in place. No row's cell lies after the row.</summary>
    public static void Spread(long* mantissas, byte* forms, int rows, ulong* cells)
    {
        for (nint row = rows - 1; row > 0; row--)
        {
            ulong cell = cells[row - 1];
            mantissas[row] = mantissas[cell];
            forms[row] = forms[cell];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint SameAsNext(long* block) => Pair(block) | (Pair(block + 2) << 2) | (Pair(block + 4) << 4) | (Pair(block + 6) << 6);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Pair(long* values) => Vector128.Equals(Vector128.Load(values), Vector128.Load(values + 1)).ExtractMostSignificantBits();
}
