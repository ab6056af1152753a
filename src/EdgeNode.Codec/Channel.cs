namespace EdgeNode.Codec;

/// <summary>A named column of a stream.</summary>
/// <param name="Name">The channel's name, such as <c>temperature</c>.</param>
/// <param name="Unit">Its unit, such as <c>°C</c>, or empty.</param>
public readonly record struct Channel(string Name, string Unit = "");
