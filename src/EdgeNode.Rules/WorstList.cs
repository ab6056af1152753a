namespace EdgeNode.Rules;

/// <summary>Counts all items, and keeps as many of the worst as anyone would read.</summary>
/// <param name="compare">Above 0 when the first is worse.</param>
internal sealed class WorstList<T>(Comparison<T> compare)
{
    public const int MaxListed = 10_000;

    private readonly List<T> items = [];

    public long Count { get; private set; }

    public IReadOnlyList<T> WorstFirst
    {
        get
        {
            Trim();
            return items;
        }
    }

    public void Add(T item)
    {
        Count++;
        items.Add(item);
        if (items.Count == 2 * MaxListed)
        {
            Trim();
        }
    }

    private void Trim()
    {
        items.Sort((one, other) => compare(other, one));
        int kept = Math.Min(items.Count, MaxListed);
        items.RemoveRange(kept, items.Count - kept);
    }
}
