namespace EdgeNode.Storage;

/// <summary>What the repair of one volume came to.</summary>
/// <param name="File">The damaged file, which is kept.</param>
/// <param name="Batches">How many batches the new one has, statements included.</param>
/// <param name="LostBatches">How many could not be recovered.</param>
/// <param name="Losses">The readings that each stream has lost.</param>
internal sealed record RepairedVolume(string File, long Batches, long LostBatches, List<StreamLoss> Losses);

internal sealed record StreamLoss(string Stream, long Readings);
