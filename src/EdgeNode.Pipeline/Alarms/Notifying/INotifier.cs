using EdgeNode.Core;

namespace EdgeNode.Pipeline.Alarms.Notifying;

/// <summary>A part that tells people of alarms in one way.</summary>
internal interface INotifier : INodePart
{
    /// <summary>What the log and the status call it. It holds no secret.</summary>
    string Name { get; }

    /// <summary>Tries it once, apart from any alarm.</summary>
    /// <exception cref="IOException">It failed. The message holds no secret.</exception>
    Task TestAsync(AlarmFacts sample, CancellationToken cancel);
}
