using EdgeNode.Core;
using EdgeNode.Pipeline.Alarms;
using EdgeNode.Pipeline.Alarms.Notifying;
using EdgeNode.Web.Rpc;

namespace EdgeNode.Web;

/// <summary>The methods about alarms and notes. They are the only ones that change anything, and do so only if the settings allow it.</summary>
internal sealed class AlarmMethods(AlarmRegister alarms, AlarmTrail trail, IReadOnlyList<INotifier> notifiers, bool allowsActions)
{
    public AlarmRegister Alarms => alarms;

    public Method[] All =>
    [
        new("getalarms", ["stream"], given => Json.Serialize(new AlarmList(alarms.List().Alarms.FindAll(alarm => IsOf(given, alarm.Stream))))),
        new("getnotes", ["stream"], given => Json.Serialize(new NoteList(trail.ReadNotes().FindAll(note => IsOf(given, note.Stream))))),
        Action("ackalarm", ["id", "note"], (given, _) => Task.FromResult(Json.Serialize(alarms.Acknowledge(given.RequiredText("id"), given.Text("note"))))),
        Action("addnote", ["stream", "text"], (given, _) => Task.FromResult(Json.Serialize(trail.AddNote(given.RequiredText("stream"), given.RequiredText("text"))))),
        Action("testnotify", [], async (_, cancel) => Json.Serialize(await NotifyTestResult.RunAsync(notifiers, alarms, cancel))),
    ];

    private static bool IsOf(Arguments given, string stream) => (given.Text("stream") ?? stream) == stream;

    private Method Action(string name, string[] parameters, Func<Arguments, CancellationToken, Task<byte[]>> act) => new(name, parameters, (given, cancel) => allowsActions
        ? act(given, cancel)
        : throw new NotAvailableException("The node can only be read from here. To acknowledge alarms and add notes, set a token and 'acknowledge = true' under [web]."));
}
