using EdgeNode.Codec;

namespace EdgeNode.Formats.Export;

/// <summary>The channels of many batches as the columns of one table. A channel whose unit changes is two columns.</summary>
internal sealed class Columns
{
    private readonly Dictionary<(Channel Channel, int Copy), int> places = [];
    private readonly List<Channel> all = [];

    public IReadOnlyList<Channel> All => all;

    /// <summary>Extends the list of the columns in which one batch's channels stand, to all the channels it has so far.</summary>
    public void Place(IReadOnlyList<Channel> channels, List<int> columns)
    {
        for (int i = columns.Count; i < channels.Count; i++)
        {
            int copy = 0;
            int column;
            while (places.TryGetValue((channels[i], copy), out column) && columns.Contains(column))
            {
                copy++;
            }

            if (places.TryAdd((channels[i], copy), all.Count))
            {
                column = all.Count;
                all.Add(channels[i]);
            }

            columns.Add(column);
        }
    }

    /// <summary>A name for each column, unlike the others' and unlike "time".</summary>
    public string[] Names(Func<Channel, string> name, string separator = " ")
    {
        HashSet<string> taken = ["time"];
        return [.. all.Select(channel =>
        {
            string stem = name(channel);
            string unique = stem;
            for (int copy = 2; !taken.Add(unique); copy++)
            {
                unique = $"{stem}{separator}{copy}";
            }

            return unique;
        })];
    }
}
