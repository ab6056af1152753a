using System.Globalization;
using EdgeNode.Core;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace EdgeNode.Cli.Setup;

/// <summary>Turns TOML into settings tables. It walks the syntax tree, which alone has the lines and a number's exact digits.</summary>
internal sealed class Toml(string path)
{
    private const int MaxDepth = 16;

    private readonly Dictionary<(SettingsTable Parent, string Key), object> nested = [];

    public static SettingsTable Parse(string text, string path)
    {
        DocumentSyntax document = ParseSyntax(text, path);
        var toml = new Toml(path);
        var root = new SettingsTable(path);
        toml.Fill(root, document.KeyValues);
        foreach (TableSyntaxBase table in document.Tables)
        {
            string[] names = NamesOf(table.Name!);
            SettingsTable parent = toml.Descend(root, names[..^1], LineOf(table));
            SettingsTable own = table is TableArraySyntax ? toml.Append(parent, names[^1], LineOf(table)) : toml.Descend(parent, names[^1..], LineOf(table));
            toml.Fill(own, table.Items);
        }

        return root;
    }

    /// <summary>The text with one top-level key set to a text, and all else as it was.</summary>
    public static string With(string text, string path, string key, string value)
    {
        string quoted = $"\"{string.Concat(value.Select(c => c is '"' or '\\' || char.IsControl(c) ? $"\\u{(int)c:X4}" : c.ToString()))}\"";
        var present = ParseSyntax(text, path).KeyValues.ToList();
        if (present.Find(pair => NamesOf(pair.Key!) is [var name] && name == key)?.Value is { Span: var span })
        {
            return text[..span.Start.Offset] + quoted + text[(span.End.Offset + 1)..];
        }

        // A commented-out line shows where the key belongs, if it stands above the tables.
        List<string> lines = [.. text.Split('\n')];
        int hint = lines.TakeWhile(line => !line.TrimStart().StartsWith('[')).ToList().FindIndex(line => line.StartsWith($"# {key} =", StringComparison.Ordinal));
        if (hint >= 0)
        {
            lines.RemoveAt(hint);
        }

        lines.Insert(Math.Max(hint, 0), $"{key} = {quoted}");
        return string.Join('\n', lines);
    }

    private static DocumentSyntax ParseSyntax(string text, string path)
    {
        try
        {
            DocumentSyntax document = SyntaxParser.Parse(text, new TomlSerializerOptions { MaxDepth = MaxDepth }, path, true);
            return document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } first
                ? throw new FormatException($"{path}, line {first.Span.Start.Line + 1}: this is not valid TOML. {first.Message}")
                : document;
        }
        catch (TomlException error)
        {
            throw new FormatException($"{path} is not valid TOML. {error.Message}", error);
        }
    }

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;

    private static string[] NamesOf(KeySyntax key) => [.. key.DotKeys.Select(dotted => dotted.Key).Prepend(key.Key)
        .Select(part => (part as StringValueSyntax)?.Value ?? (part as BareKeySyntax)?.Key?.Text ?? "")];

    private void Fill(SettingsTable table, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            string[] names = NamesOf(pair.Key!);
            Descend(table, names[..^1], LineOf(pair)).Set(names[^1], ValueOf(pair.Value!), LineOf(pair));
        }
    }

    private SettingsTable Descend(SettingsTable table, string[] names, int line)
    {
        foreach (string name in names)
        {
            if (!nested.TryGetValue((table, name), out object? child))
            {
                child = new SettingsTable(path, line);
                nested[(table, name)] = child;
                table.Set(name, child, line);
            }

            table = (SettingsTable)(child is List<object> list ? list[^1] : child);
        }

        return table;
    }

    private SettingsTable Append(SettingsTable parent, string name, int line)
    {
        if (nested.GetValueOrDefault((parent, name)) is not List<object> list)
        {
            list = [];
            nested[(parent, name)] = list;
            parent.Set(name, list, line);
        }

        list.Add(new SettingsTable(path, line));
        return (SettingsTable)list[^1];
    }

    private object ValueOf(ValueSyntax value)
    {
        switch (value)
        {
            case StringValueSyntax text:
                return text.Value ?? "";
            case BooleanValueSyntax flag:
                return flag.Value;
            case IntegerValueSyntax whole:
                return whole.Value;
            case FloatValueSyntax number when decimal.TryParse(number.Token?.Text?.Replace("_", "", StringComparison.Ordinal), NumberStyles.Float, CultureInfo.InvariantCulture, out decimal exact):
                return exact;
            case ArraySyntax array:
                return array.Items.Select(item => ValueOf(item.Value!)).ToList();
            case InlineTableSyntax inline:
                var table = new SettingsTable(path, LineOf(inline));
                Fill(table, inline.Items.Select(item => item.KeyValue!));
                return table;
            default:
                throw new FormatException($"{path}, line {LineOf(value)}: no key takes a value such as {value.ToString().Trim()}.");
        }
    }
}
