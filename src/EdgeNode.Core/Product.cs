namespace EdgeNode.Core;

/// <summary>What the node tells its clients about itself.</summary>
internal static class Product
{
    public static string Version { get; } = typeof(Product).Assembly.GetName().Version!.ToString(3);
}
