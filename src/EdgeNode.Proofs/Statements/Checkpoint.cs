using EdgeNode.Chain;

namespace EdgeNode.Proofs;

/// <summary>The statement that commits to the trees of all streams in a log. All that was recorded by its time is in them.</summary>
/// <param name="TimeNanos">The device's time.</param>
/// <param name="Root">The root of the RFC 6962 tree whose leaves are the trees' <see cref="TreeFrontier.EntryHash"/>.</param>
/// <param name="Trees">How many there are. The first is the device's own, of its events.</param>
/// <param name="FirstPosition">The position in the log from which they hold its batches.</param>
/// <param name="SinceNanos">Readings before this time may be elsewhere, as in the log before a restore.</param>
internal sealed record Checkpoint(long TimeNanos, Hash256 Root, int Trees, long FirstPosition, long SinceNanos)
{
    /// <summary>The name of the tree of the device's own events. No stream has it.</summary>
    public const string DeviceTree = "";

    /// <exception cref="InvalidDataException">The statement is not a checkpoint.</exception>
    public static Checkpoint From(Statement statement)
    {
        Span<byte> root = stackalloc byte[Hash256.Size];
        bool hasRoot = Convert.TryFromBase64String(statement["root"] ?? "", root, out int length) && length == Hash256.Size;
        return statement.Kind == StatementKind.Checkpoint && hasRoot && statement.Number("trees") is > 0 and <= int.MaxValue and long trees
            ? new Checkpoint(statement.TimeNanos, new Hash256(root), (int)trees, Math.Max(0, statement.Number("first") ?? 0), statement.Number("since") ?? long.MinValue)
            : throw new InvalidDataException("A checkpoint lacks its root or its count of trees.");
    }

    public Statement ToStatement()
    {
        List<KeyValuePair<string, string>> fields = [new("root", Convert.ToBase64String(Root.AsSpan())), Statement.Field("trees", Trees)];
        if (FirstPosition > 0)
        {
            fields.Add(Statement.Field("first", FirstPosition));
        }

        if (SinceNanos > long.MinValue)
        {
            fields.Add(Statement.Field("since", SinceNanos));
        }

        return new Statement(StatementKind.Checkpoint, DeviceTree, TimeNanos, fields);
    }
}
