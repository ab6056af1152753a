using EdgeNode.Rules;

namespace EdgeNode.Pipeline.Alarms.Watching;

/// <summary>What a watch needs to know of the stream that it belongs to.</summary>
/// <param name="Name">The stream's name.</param>
/// <param name="Title">What people call it.</param>
/// <param name="Limits">Its declared limits.</param>
/// <param name="Zone">Whose days count.</param>
/// <param name="Alarms">Where alarms are raised.</param>
internal sealed record WatchContext(string Name, string Title, Limits Limits, TimeZoneInfo Zone, AlarmRegister Alarms);
