using EdgeNode.Codec;
using EdgeNode.Formats.Csv;
using EdgeNode.Proofs;

namespace EdgeNode.Cli.Commands;

/// <summary>The readings of a verified proof, held against an inspector's rules in bounded memory.</summary>
internal sealed class Findings
{
    public Findings(Proof proof, Rules rules)
    {
        (Proof, Rules, Survey) = (proof, rules, new Survey(proof, rules));
        Interval = new Stretch(rules.FromNanos ?? Survey.Span.EarliestNanos, rules.ToNanos ?? Survey.Span.LatestNanos);
        Gaps = new Gaps(rules, Interval);
        Limits = [.. rules.Limits.Select(limit => (Limit: limit, Column: limit.FindColumn(Survey.Columns)))
            .Select(found => new LimitCheck(found.Limit, found.Column, Survey.Columns.All[found.Column], rules, Interval))];
        if (Survey.IsInTimeOrder)
        {
            ReadCells(Take);
        }
        else
        {
            using var sorted = new SortedCells();
            ReadCells(sorted.Add);
            for (sorted.Sort(); sorted.TryPeek(out Cell cell); sorted.Take())
            {
                Take(cell);
            }
        }

        Gaps.Finish();
        Array.ForEach(Limits, check => check.Finish());
    }

    public Proof Proof { get; }

    public Rules Rules { get; }

    public Survey Survey { get; }

    /// <summary>The interval asked for. An end that was left open is the proof's.</summary>
    public Stretch Interval { get; }

    /// <summary>The gaps between rows that hold any value at all.</summary>
    public Gaps Gaps { get; }

    public LimitCheck[] Limits { get; }

    /// <summary>The series to which the rules on gaps and cover apply: each channel that has a limit, or else the rows.</summary>
    public IEnumerable<(string? Channel, Gaps Gaps)> Watched => Limits.Length == 0
        ? [(null, Gaps)]
        : Limits.DistinctBy(check => check.Column).Select(check => ((string?)check.Channel.Name, check.Gaps));

    /// <summary>A cell's channel is the index of a limit, or one beyond the last for "this row holds a value".</summary>
    private void ReadCells(Action<Cell> take)
    {
        List<int> places = [];
        int[] indexes = new int[Limits.Length];
        long order = 0;
        foreach (VerifiedBatch verified in Proof.ReadBatches())
        {
            places.Clear();
            Array.Fill(indexes, -1);
            for (TelemetryReader rows = verified.Batch.ReadRows(); rows.Read(); order++)
            {
                if (places.Count < rows.Channels.Count)
                {
                    Survey.Columns.Place(rows.Channels, places);
                    indexes = Array.ConvertAll(Limits, check => places.IndexOf(check.Column));
                }

                for (int i = 0; i < indexes.Length; i++)
                {
                    take(new Cell(rows.TimeNanos, order, i, indexes[i] < 0 ? default : rows.Values[indexes[i]]));
                }

                if (HasValue(rows.Values))
                {
                    take(new Cell(rows.TimeNanos, order, Limits.Length, default));
                }
            }
        }
    }

    private void Take(Cell cell)
    {
        if (cell.Channel == Limits.Length)
        {
            Gaps.Add(cell.TimeNanos);
        }
        else
        {
            Limits[cell.Channel].Add(cell.TimeNanos, cell.Value);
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
}
