namespace EdgeNode.Core;

/// <summary>
/// Something that works beside the recorder: a source, a link, the anchorer. Making one opens no socket or device, because
/// commands such as <c>status</c> make all parts and run none.
/// </summary>
internal interface INodePart
{
    /// <summary>Ends once the part is at work or has first failed. The node is ready when all parts are.</summary>
    Task Started => Task.CompletedTask;

    /// <summary>Works until cancelled. If it throws, the cause is reported and it is called again after a pause.</summary>
    Task RunAsync(CancellationToken cancel);

    /// <summary>Adds what the part knows to a status, from any thread and without waiting for a peer.</summary>
    void Report(Status status);
}
