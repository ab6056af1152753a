using System.Text.Json;
using EdgeNode.Codec;
using EdgeNode.Core;
using EdgeNode.Pipeline.Proving;
using EdgeNode.Proofs;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Alarms;

/// <summary>Writes alarms and notes into the signed log, and keeps each alarm's state in the same commit as its event.</summary>
internal sealed class AlarmTrail(StatementView statements, StateView state, ReadingView store, Func<bool> syncReadings, DeviceClock clock)
{
    public const int MaxNoteChars = 1_000;

    /// <summary>So many of the latest notes are kept at hand for the page. The log has them all.</summary>
    public const int MaxNotesListed = 200;

    private const string AlarmPrefix = "alarm/";
    private const string NotePrefix = "note/";

    /// <exception cref="UsageException">The text is empty or too long.</exception>
    public static string CheckNote(string text) =>
        string.IsNullOrWhiteSpace(text) ? throw new UsageException("A note cannot be empty.")
        : text.Length > MaxNoteChars ? throw new UsageException($"A note may have {MaxNoteChars} characters, and this one has {text.Length}.")
        : text.Trim();

    public List<Alarm> ReadAlarms() => state.ReadAll(AlarmPrefix).ConvertAll(entry => JsonSerializer.Deserialize(entry.Value, AlarmJson.Default.Alarm)!);

    /// <exception cref="UserException">The stream has no readings, or the text is empty or too long.</exception>
    public NoteFacts AddNote(string stream, string text)
    {
        text = CheckNote(text);
        syncReadings();
        store.RequireStream(store.Device, stream);
        long now = clock.NowNanos;
        var note = new NoteFacts(stream, UnixNanos.Format(now), text);
        List<StateChange> changes = [new($"{NotePrefix}{now:D19}/{Random.Shared.Next()}", JsonSerializer.SerializeToUtf8Bytes(note, AlarmJson.Default.NoteFacts))];
        if (state.ReadAll(NotePrefix) is { Count: >= MaxNotesListed } listed)
        {
            changes.Add(new StateChange(listed[0].Name, null));
        }

        statements.AddEvent(Statement.Event(stream, now, EventTypes.Note, text), changes);
        return note;
    }

    /// <summary>The latest notes, oldest first.</summary>
    public List<NoteFacts> ReadNotes() => state.ReadAll(NotePrefix).ConvertAll(entry => JsonSerializer.Deserialize(entry.Value, AlarmJson.Default.NoteFacts)!);

    /// <summary>Stores an alarm, with an event for its last change.</summary>
    public void AddChange(Alarm alarm)
    {
        AlarmChange change = alarm.Changes[^1];
        List<KeyValuePair<string, string>> fields = [new("id", alarm.Id), new("rule", alarm.Subject.Rule), Statement.Field("from", Math.Min(alarm.FromNanos, change.TimeNanos))];
        if (change.Value is { } value)
        {
            fields.Add(new("value", value));
        }

        if (change.State == Alarm.Acknowledged && alarm.Note is { } note)
        {
            fields.Add(new("note", note));
        }

        if (change.State == Alarm.Cleared && alarm.ToNanos is { } end)
        {
            fields.Add(Statement.Field("end", end));
        }

        // The readings that an event speaks of are made durable before it.
        syncReadings();
        string stream = store.Streams(store.Device).Exists(known => known.Name == alarm.Subject.Stream) ? alarm.Subject.Stream : Checkpoint.DeviceTree;
        string type = change.State switch { Alarm.Raised => EventTypes.AlarmRaised, Alarm.Acknowledged => EventTypes.AlarmAcknowledged, _ => EventTypes.AlarmCleared };
        statements.AddEvent(Statement.Event(stream, change.TimeNanos, type, change.Text, [.. fields]), StateOf(alarm));
    }

    public void Save(Alarm alarm) => state.Write(StateOf(alarm));

    /// <summary>Drops an alarm's state. Its events stay in the log.</summary>
    public void Forget(Alarm alarm) => state.Write(new StateChange(AlarmPrefix + alarm.Id, null));

    private static StateChange StateOf(Alarm alarm) => new(AlarmPrefix + alarm.Id, JsonSerializer.SerializeToUtf8Bytes(alarm, AlarmJson.Default.Alarm));
}
