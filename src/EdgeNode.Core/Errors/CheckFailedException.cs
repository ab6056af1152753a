namespace EdgeNode.Core;

/// <summary>Something was checked and does not hold. The exit status is 1.</summary>
internal sealed class CheckFailedException(string message) : Exception(message);
