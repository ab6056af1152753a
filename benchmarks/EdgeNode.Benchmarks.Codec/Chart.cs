using System.Xml.Linq;

namespace EdgeNode.Benchmarks.Codec;

internal sealed record Panel(string Title, (string Label, double Size)[] Bars);

/// <summary>Panels of horizontal bars as SVG, two abreast, each on its own scale from zero.</summary>
internal static class Chart
{
    private const int PanelWidth = 460, LabelWidth = 200, BarWidth = 205, LineHeight = 19;
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    public static void Save(string path, Panel[] panels)
    {
        List<XElement> shapes = [];
        int top = 12;
        foreach (Panel[] pair in panels.Chunk(2))
        {
            shapes.AddRange(pair.SelectMany((panel, i) => Draw(panel, i * PanelWidth, top)));
            top += (pair.Max(panel => panel.Bars.Length) + 2) * LineHeight;
        }

        XElement svg = Shape("svg", ("viewBox", $"0 0 {2 * PanelWidth} {top + 12}"), ("font-family", "sans-serif"), ("font-size", 12), ("role", "img"));
        svg.Add(new XElement(Svg + "title", "The codec and its peers"), Shape("rect", ("width", "100%"), ("height", "100%"), ("fill", "white")), shapes);
        svg.Add(Text($"Geometric means over the files. Shorter is better. {Report.Machine}", 12, top, ("fill", "#555")));
        File.WriteAllText(path, svg + "\n");
        Console.Error.WriteLine($"Wrote {path}");
    }

    private static IEnumerable<XElement> Draw(Panel panel, int left, int top)
    {
        yield return Text(panel.Title, left + 12, top + 12, ("font-weight", "bold"));
        foreach ((string label, double size) in panel.Bars.OrderBy(bar => bar.Size))
        {
            top += LineHeight;
            int width = Math.Max(1, (int)(BarWidth * size / panel.Bars.Max(bar => bar.Size)));
            string colour = label.StartsWith(Races.Ours, StringComparison.Ordinal) ? "#0b7a5c" : "#a9b1ba";
            yield return Text(label, left + LabelWidth - 6, top + 12, ("text-anchor", "end"));
            yield return Shape("rect", ("x", left + LabelWidth), ("y", top + 1), ("width", width), ("height", 14), ("fill", colour));
            yield return Text(Report.Format(size), left + LabelWidth + width + 5, top + 12, ("fill", "#555"));
        }
    }

    private static XElement Text(string text, int x, int y, (string, object) style)
    {
        XElement element = Shape("text", ("x", x), ("y", y), style);
        element.Value = text;
        return element;
    }

    private static XElement Shape(string name, params (string Name, object Value)[] attributes) =>
        new(Svg + name, attributes.Select(attribute => new XAttribute(attribute.Name, attribute.Value)));
}
