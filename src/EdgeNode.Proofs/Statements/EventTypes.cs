namespace EdgeNode.Proofs;

/// <summary>The values of an event's field <c>type</c>.</summary>
internal static class EventTypes
{
    public const string Note = "note";
    public const string Start = "start";
    public const string Stop = "stop";
    public const string Restore = "restore";
    public const string ClockStep = "clockStep";
    public const string DatedAfterAnchor = "datedAfterAnchor";
    public const string AlarmRaised = "alarmRaised";
    public const string AlarmAcknowledged = "alarmAcknowledged";
    public const string AlarmCleared = "alarmCleared";
}
