using EdgeNode.Chain;
using EdgeNode.Storage;

namespace EdgeNode.Pipeline.Recording;

/// <summary>Says when the disk will be full, from how its free space has fallen over the last days, whoever took it.</summary>
internal sealed class SpaceForecast(ReadingView store, StateView state, TimeProvider time)
{
    public static readonly TimeSpan NoteEvery = TimeSpan.FromHours(6);

    private const int MaxNotes = 12;
    private const string StateName = "store/free-space";

    private long? notedAt;

    /// <summary>Null while there is too little to go by, or the space is not falling.</summary>
    public double? DaysLeft
    {
        get
        {
            long free = store.FreeBytes;
            if (Read() is not [var oldest, ..] || time.GetUtcNow() - oldest.Time < NoteEvery || free >= oldest.FreeBytes)
            {
                return null;
            }

            return (time.GetUtcNow() - oldest.Time).TotalDays * free / (oldest.FreeBytes - free);
        }
    }

    public void NoteIfDue()
    {
        if (notedAt is { } at && time.GetElapsedTime(at) < NoteEvery)
        {
            return;
        }

        DateTimeOffset now = time.GetUtcNow();
        List<Note> notes = Read();
        if (notes is not [.., var last] || now - last.Time >= NoteEvery)
        {
            notes.Add(new Note(now, store.FreeBytes));
            state.Write(new StateChange(StateName, WireWriter.ToArray(writer => notes.ForEach(note =>
            {
                writer.WriteInt64(note.Time.ToUnixTimeSeconds());
                writer.WriteInt64(note.FreeBytes);
            }))));
        }

        notedAt = time.GetTimestamp();
    }

    /// <summary>Notes from before a long stop, or a step of the clock, say nothing of the present.</summary>
    private List<Note> Read()
    {
        List<Note> notes = [];
        for (var reader = new WireReader(state.Read(StateName) ?? []); !reader.AtEnd;)
        {
            notes.Add(new Note(DateTimeOffset.FromUnixTimeSeconds(reader.ReadInt64()), reader.ReadInt64()));
        }

        DateTimeOffset now = time.GetUtcNow();
        return notes.FindAll(note => note.Time <= now && now - note.Time <= MaxNotes * NoteEvery);
    }

    private sealed record Note(DateTimeOffset Time, long FreeBytes);
}
