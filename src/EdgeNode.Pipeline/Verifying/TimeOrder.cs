using EdgeNode.Codec;
using EdgeNode.Formats.Csv;
using EdgeNode.Proofs;

namespace EdgeNode.Pipeline.Verifying;

/// <summary>Reads a surveyed stream again in the order of time, in bounded memory.</summary>
internal static class TimeOrder
{
    /// <summary>A cell's order holds its phase in these low bits, so that sorting keeps the two together.</summary>
    private const int PhaseBits = 20;

    private static readonly Value AnyValue = Value.FromBoolean(true);

    /// <summary>Takes the value of the column at an index of those asked for. The phase is -1 outside the interval.</summary>
    public delegate void CellReader(long timeNanos, int index, Value value, int phase);

    /// <summary>Gives each row's values of some columns, in the order of time. For a null column the value says whether the row has any.</summary>
    public static void Read(Survey survey, int?[] columns, CellReader take)
    {
        void Take(Cell cell) => take(cell.TimeNanos, cell.Channel, cell.Value, (int)(cell.Order & ((1 << PhaseBits) - 1)) - 1);
        if (survey.IsInTimeOrder)
        {
            ReadCells(survey, columns, Take);
            return;
        }

        using var sorted = new SortedCells();
        ReadCells(survey, columns, sorted.Add);
        for (sorted.Sort(); sorted.TryPeek(out Cell cell); sorted.Take())
        {
            Take(cell);
        }
    }

    private static bool HasValue(ReadOnlySpan<Value> values)
    {
        foreach (ref readonly Value value in values)
        {
            if (value.Kind is not (ValueKind.Missing or ValueKind.Failed))
            {
                return true;
            }
        }

        return false;
    }

    private static void ReadCells(Survey survey, int?[] columns, Action<Cell> take)
    {
        List<int> places = [];
        int[] indexes = new int[columns.Length];
        long order = 0;
        foreach ((int batch, VerifiedBatch verified) in survey.Proof.ReadBatches(survey.Stream).Index())
        {
            places.Clear();
            Array.Fill(indexes, -1);
            for (TelemetryReader rows = verified.Batch.ReadRows(); rows.Read(); order++)
            {
                if (places.Count < rows.Channels.Count)
                {
                    survey.Columns.Place(rows.Channels, places);
                    indexes = Array.ConvertAll(columns, column => places.IndexOf(column ?? -1));
                }

                long phase = survey.Interval.Contains(rows.TimeNanos) ? survey.PhaseOfBatch[batch] + 1 : 0;
                for (int i = 0; i < columns.Length; i++)
                {
                    Value value = indexes[i] >= 0 ? rows.Values[indexes[i]] : columns[i] is null && HasValue(rows.Values) ? AnyValue : default;
                    take(new Cell(rows.TimeNanos, (order << PhaseBits) | phase, i, value));
                }
            }
        }
    }
}
