namespace EdgeNode.Core;

/// <summary>How long to wait before trying again.</summary>
internal static class Pauses
{
    public static TimeSpan Doubled(TimeSpan pause, TimeSpan longest) => pause * 2 < longest ? pause * 2 : longest;
}
