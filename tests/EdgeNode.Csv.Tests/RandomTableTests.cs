using System.Text;

namespace EdgeNode.Csv.Tests;

public sealed class RandomTableTests
{
    private static readonly int Tables = int.TryParse(Environment.GetEnvironmentVariable("EDGENODE_RANDOM_TABLES"), out int count) ? count : 2000;

    [Fact]
    public void A_table_in_any_mixture_of_styles_gives_its_readings_or_a_refusal_and_never_others()
    {
        List<string> misread = [], refused = [];
        for (int seed = 0; seed < Tables; seed++)
        {
            var table = new RandomTable(seed);
            byte[] file = table.Write();
            string top = $"Seed {seed} ({table.Style}):\n{(file[0] == 'P' && file[1] == 'K' ? "" : string.Join('\n', Encoding.UTF8.GetString(file).Split('\n').Take(7)))}";
            try
            {
                Imported read = Imported.From(file);
                string[] found = [.. read.Rows.Select(row => row.Split('|')).SelectMany(cells => read.Channels
                    .Select((channel, i) => cells[i + 1].Length > 0 ? RandomTable.Describe(cells[0], channel, cells[i + 1]) : null).OfType<string>())];
                if (!found.Order().SequenceEqual(table.Expected.Order()))
                {
                    misread.Add($"{top}\nread {found.Except(table.Expected).FirstOrDefault()}, lacks {table.Expected.Except(found).FirstOrDefault()}");
                }
            }
            catch (FormatException refusal)
            {
                refused.Add($"{top}\n{refusal.Message}");
            }
        }

        Assert.True(misread.Count == 0, $"{misread.Count} misread:\n{string.Join('\n', misread.Take(14))}");
        Assert.True(refused.Count < Tables / 10, $"{refused.Count} refused:\n{string.Join('\n', refused.Where(text => !text.Contains("ambiguous", StringComparison.Ordinal)).Take(14))}");
    }
}
