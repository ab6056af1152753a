using System.CommandLine;
using EdgeNode.Cli.Control;
using EdgeNode.Cli.Shell;
using EdgeNode.Cli.Wiring;
using EdgeNode.Core;

namespace EdgeNode.Cli.Commands;

internal sealed record NoteRequest(string Stream, string Text);

internal static class NoteCommand
{
    private static readonly Argument<string> Text = new("TEXT") { Description = "What happened or was done, and by whom." };
    private static readonly Operation<NoteRequest, NoteFacts> Operation = new("note", Add);

    public static Command Create() =>
        new Verb("note", "Put a note on a stream into the signed log.", "edgenode note \"Defrosted. JM\" --stream fridge", RunAsync, Operation) { Text, Options.Stream, Options.Data, Options.Json };

    private static async Task<int> RunAsync(Invocation invocation)
    {
        NoteFacts note = await invocation.CallAsync(Operation, new NoteRequest(invocation.Get(Options.Stream)!, invocation.Get(Text)!));
        return invocation.Report(note, () => Terminal.Line($"Noted for '{note.Stream}' at {note.Time}."));
    }

    private static NoteFacts Add(Node node, NoteRequest request, Call call)
    {
        NoteFacts note = node.Trail.AddNote(request.Stream, request.Text);
        node.SealUnlessService();
        return note;
    }
}
