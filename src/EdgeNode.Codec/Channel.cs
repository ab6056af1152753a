namespace EdgeNode.Codec;

/// <summary>A named column of a stream.</summary>
/// <param name="Name">The channel's name, such as <c>temperature</c>.</param>
/// <param name="Unit">Its unit, such as <c>°C</c>, or empty.</param>
public readonly record struct Channel(string Name, string Unit = "")
{
    /// <summary>The most channels of one stream.</summary>
    public const int MaxCount = 1024;

    /// <summary>The longest name, in bytes of UTF-8.</summary>
    public const int MaxNameBytes = 255;

    /// <summary>The longest unit, in bytes of UTF-8.</summary>
    public const int MaxUnitBytes = 64;

    /// <summary>Whether name and unit are valid Unicode within their limits, so that a writer takes this channel.</summary>
    public bool IsValid => Utf8Text.Fits(Name, MaxNameBytes) && Utf8Text.Fits(Unit, MaxUnitBytes);

    /// <summary>The name with the unit in brackets, as a column is headed.</summary>
    internal string Heading =>
        Unit.Length == 0 || Name.EndsWith($"({Unit})", StringComparison.Ordinal) ? Name
        : Unit.AsSpan().ContainsAny('(', ')') ? $"{Name} [{Unit}]"
        : $"{Name} ({Unit})";
}
