namespace EdgeNode.Formats.Csv;

/// <summary>The words by which a unit is told from a name. A unit that is not among them is still kept where its place shows what it is.</summary>
internal static class Units
{
    private static readonly HashSet<string> Unmistakable = new(StringComparer.OrdinalIgnoreCase);

    // These may also be a phase, a probe's letter or part of a name.
    private static readonly HashSet<string> Short = [.. "C F K V A W m s g l L h d N J in ft mi min sec hr ms us ns cm km kg mg nm mb Bar bar deg Deg yr mo dy mn mm pH".Split(' ')];

    // What a logger did to get the value. They stand where a unit might.
    private static readonly HashSet<string> Kinds = new(
        "avg average mean minimum max maximum smp tot total sum std last inst wvc analog digital status counter".Split(' '), StringComparer.OrdinalIgnoreCase);

    static Units() => Unmistakable.UnionWith(("% %RH °C °F ºC ºF ℃ ℉ ° degC degF degT ppm ppb ppt hPa kPa Pa mbar inHg mmHg psi mV kV mA kW MW Wh kWh MWh VA kVA kvar kvarh Hz "
        + "lx lux dB dBm dBA mph km/h m/s knots kts rpm m³ m3 m³/h m3/h l/min l/h l/s mm/h W/m² W/m2 W/m^2 µg/m³ μg/m³ ug/m3 µg/m3 mg/m³ mg/m3 mg/l g/m³ g/m3 µS/cm uS/cm mS/cm "
        + "NTU Bq/m³ Bq/m3 Volts therms").Split(' '));

    /// <summary>Whether it is a unit wherever it stands.</summary>
    public static bool IsUnmistakable(string word) => Unmistakable.Contains(word) && word is not ("PA" or "MA" or "Ma" or "Va" or "DB" or "M3" or "pa" or "db" or "MV" or "LX");

    /// <summary>Whether it is a unit if it stands where one may.</summary>
    public static bool IsUnit(string cell) => (cell is ['[' or '(', _, .., ']' or ')'] && !IsKind(Bare(cell))) || IsUnmistakable(cell) || Short.Contains(cell)
        || cell.StartsWith("deg ", StringComparison.OrdinalIgnoreCase) || cell.StartsWith("degree", StringComparison.OrdinalIgnoreCase);

    public static bool IsKind(string cell) => Kinds.Contains(cell) || cell is "Min" or "MIN";

    /// <summary>A cell of a row of units, without its brackets. A dash stands for no unit.</summary>
    public static string Bare(string cell) => (cell is ['[' or '(', .., ']' or ')'] ? cell[1..^1].Trim() : cell) is not "-" and string unit ? unit : "";
}
