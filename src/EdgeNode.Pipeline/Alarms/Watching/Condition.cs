namespace EdgeNode.Pipeline.Alarms.Watching;

/// <summary>A problem that becomes an alarm when it lasts.</summary>
/// <param name="Subject">What its alarm is about.</param>
/// <param name="Cause">What is wrong now, or null. It is told whether the alarm is open, so that it can ask more before it calls that over.</param>
/// <param name="Over">What people are told when it has gone.</param>
/// <param name="RaisesAfter">How long it must last.</param>
/// <param name="ClearsAfter">How long it must stay away.</param>
internal sealed record Condition(AlarmSubject Subject, Func<bool, string?> Cause, string Over, TimeSpan RaisesAfter, TimeSpan ClearsAfter);
