using System.Runtime.InteropServices;
using System.Text;
using EdgeNode.Codec;

namespace EdgeNode.Formats.Csv;

/// <summary>Sorts any number of values by time in bounded memory: runs are sorted, set aside in a scratch file and merged.</summary>
internal sealed class SortedCells(int runLength = SortedCells.MaxRunLength) : IDisposable
{
    public const int MaxRunLength = 1 << 17;
    private const int MaxRunChars = 1 << 21;

    private readonly List<Cell> run = [];
    private readonly List<(long Start, int Count)> runs = [];
    private readonly PriorityQueue<IEnumerator<Cell>, Cell> merge = new();
    private FileStream? scratch;
    private int runChars;

    public void Add(Cell cell)
    {
        run.Add(cell);
        runChars += cell.Value.Chars?.Length ?? 0;
        if (run.Count == runLength || runChars > MaxRunChars)
        {
            SetAside();
        }
    }

    /// <summary>Ends the adding and begins the taking.</summary>
    public void Sort()
    {
        CollectionsMarshal.AsSpan(run).Sort();
        foreach (IEnumerable<Cell> source in runs.Select(ReadRun).Append(run))
        {
            Advance(source.GetEnumerator());
        }
    }

    public bool TryPeek(out Cell cell) => merge.TryPeek(out _, out cell);

    public void Take() => Advance(merge.Dequeue());

    public void Dispose() => scratch?.Dispose();

    private void Advance(IEnumerator<Cell> source)
    {
        if (source.MoveNext())
        {
            merge.Enqueue(source, source.Current);
        }
    }

    private void SetAside()
    {
        scratch ??= ScratchFile.Create();
        CollectionsMarshal.AsSpan(run).Sort();
        runs.Add((scratch.Position, run.Count));
        using var writer = new BinaryWriter(scratch, Encoding.UTF8, leaveOpen: true);
        foreach (Cell cell in run)
        {
            writer.Write(cell.TimeNanos);
            writer.Write(cell.Order);
            writer.Write((ushort)cell.Channel);
            writer.Write((sbyte)cell.Value.FormCode);
            writer.Write(cell.Value.Mantissa);
            writer.Write(cell.Value.Chars ?? "");
        }

        run.Clear();
        runChars = 0;
    }

    /// <summary>Reads a run a few cells at a time, since all runs share one file.</summary>
    private IEnumerable<Cell> ReadRun((long Start, int Count) source)
    {
        var block = new Cell[128];
        using var reader = new BinaryReader(scratch!, Encoding.UTF8, leaveOpen: true);
        for ((long at, int left) = source; left > 0; left -= block.Length)
        {
            scratch!.Position = at;
            int count = Math.Min(left, block.Length);
            for (int i = 0; i < count; i++)
            {
                long time = reader.ReadInt64();
                long order = reader.ReadInt64();
                int channel = reader.ReadUInt16();
                int form = reader.ReadSByte();
                long mantissa = reader.ReadInt64();
                string chars = reader.ReadString();
                block[i] = new Cell(time, order, channel, new Value(form, mantissa, form is Form.Text or Form.Wide ? chars : null));
            }

            at = scratch.Position;
            for (int i = 0; i < count; i++)
            {
                yield return block[i];
            }
        }
    }
}

/// <summary>One channel's value at one time. <paramref name="Order"/> ranks the cells of the same time.</summary>
internal readonly record struct Cell(long TimeNanos, long Order, int Channel, Value Value) : IComparable<Cell>
{
    public int CompareTo(Cell other) =>
        TimeNanos != other.TimeNanos ? TimeNanos.CompareTo(other.TimeNanos) : Order != other.Order ? Order.CompareTo(other.Order) : Channel - other.Channel;
}
