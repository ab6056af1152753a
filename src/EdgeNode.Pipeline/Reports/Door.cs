using EdgeNode.Codec;
using EdgeNode.Pipeline.Verifying;
using EdgeNode.Proofs;
using EdgeNode.Rules;

namespace EdgeNode.Pipeline.Reports;

/// <summary>When a door stood open. Its state holds from one reading to the next.</summary>
internal sealed class Door
{
    /// <summary>A fridge warms some time after its door was opened.</summary>
    private const long LeadNanos = 30 * 60 * UnixNanos.PerSecond;

    private readonly List<Stretch> open = [];
    private readonly List<Stretch> unknown = [];

    public Door(Proof proof, string stream, Stretch interval)
    {
        var survey = new Survey(proof, stream, interval, new Limits());
        List<Channel> channels = [.. survey.Columns.All];
        int column = channels.FindIndex(channel => channel.Name is "closed" or "contact" or "open");

        // The list that the present stretch will go into. The times in which the door is closed are not kept.
        List<Stretch>? state = unknown;
        long sinceNanos = long.MinValue;
        void Change(long time, List<Stretch>? next)
        {
            if (next != state)
            {
                state?.Add(new Stretch(sinceNanos, time));
                (state, sinceNanos) = (next, time);
            }
        }

        if (column >= 0 && proof.CompletenessOf(stream, interval.StartNanos, interval.EndNanos).Cause != Incompleteness.LeftOut)
        {
            bool trueIsOpen = channels[column].Name == "open";
            TimeOrder.Read(survey, [column], (time, _, value, _) => Change(time, value.Kind switch
            {
                ValueKind.Boolean or ValueKind.Number => IsTrue(value) == trueIsOpen ? open : null,
                ValueKind.Missing => state,
                _ => unknown,
            }));
        }

        state?.Add(new Stretch(sinceNanos, long.MaxValue));
    }

    /// <summary>The door during an excursion and shortly before it. It is called closed only if it is known throughout the excursion.</summary>
    public Figures During(Stretch excursion)
    {
        long from = long.CreateSaturating((Int128)excursion.StartNanos - LeadNanos);
        long nanosOpen = new Stretch(from, excursion.EndNanos).NanosCoveredBy(open);
        return new()
        {
            ["openFor"] = Notation.AnyLength(nanosOpen),
            ["isUnknown"] = unknown.Exists(one => one.StartNanos <= excursion.EndNanos && one.EndNanos > excursion.StartNanos),
        };
    }

    private static bool IsTrue(Value value) => Notation.Approximate(NumberValues.BooleanAsNumber(value)) != 0;
}
