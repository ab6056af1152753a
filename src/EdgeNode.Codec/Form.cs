namespace EdgeNode.Codec;

/// <summary>A value's kind and scale in one number, so that a writer tests both at once. The numbers up to <see cref="Wide"/> are stored.</summary>
internal static class Form
{
    public const int Missing = 0;
    public const int Failed = 1;
    public const int False = 2;
    public const int True = 3;
    public const int Text = 4;
    public const int Wide = 5;

    /// <summary>A number whose digits fit 64 bits has this form plus its scale.</summary>
    public const int Number = 6;
}
