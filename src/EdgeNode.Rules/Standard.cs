namespace EdgeNode.Rules;

/// <summary>
/// A named set of rules on the channel <c>temperature</c>. Its bounds are converted for a channel in °F or K. Proofs declare a
/// standard by its name, so a released one never changes.
/// </summary>
public sealed class Standard
{
    private Standard(string name, params string[] rules)
    {
        Name = name;
        Rules = [.. rules.Select(rule => Rule.Parse(rule) with { Converts = true })];
    }

    /// <summary><c>cdc-fridge</c>, <c>cdc-freezer</c> and <c>who-fridge</c>.</summary>
    public static IReadOnlyList<Standard> All { get; } =
    [
        new("cdc-fridge", "temperature between 2 and 8 °C"),
        new("cdc-freezer", "temperature between -50 and -15 °C"),
        new("who-fridge", "temperature at least -0.5 °C except for 60m", "temperature at most 8 °C except for 10h"),
    ];

    /// <summary>What it is called.</summary>
    public string Name { get; }

    /// <summary>Its rules.</summary>
    public IReadOnlyList<Rule> Rules { get; }

    /// <summary>The CDC asks for a reading at least every 30 minutes, and no standard here allows a longer gap.</summary>
    public TimeSpan MaxGap { get; } = TimeSpan.FromMinutes(30);

    /// <summary>The standard of a name, or null.</summary>
    public static Standard? Find(string name) => All.FirstOrDefault(standard => standard.Name == name);
}
