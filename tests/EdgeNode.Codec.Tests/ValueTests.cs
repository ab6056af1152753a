using System.Globalization;
using System.Text;

namespace EdgeNode.Codec.Tests;

public sealed class ValueTests
{
    [Theory]
    [InlineData("23.7225", "23.7225", false)]
    [InlineData("1.50", "1.50", false)]
    [InlineData("+007", "7", false)]
    [InlineData("-.5", "-0.5", false)]
    [InlineData("5.", "5", false)]
    [InlineData("5.40E-05", "0.0000540", false)]
    [InlineData("1.2e3", "1200", false)]
    [InlineData("-9223372036854775808", "-9223372036854775808", false)]
    [InlineData("9223372036854775808", "9223372036854775808", true)]
    [InlineData("-0.0", "-0.0", true)]
    [InlineData("1e30", "1000000000000000000000000000000", true)]
    public void A_number_keeps_its_digits_and_decimals(string text, string plain, bool isWide)
    {
        Assert.True(Value.TryParseNumber(Encoding.UTF8.GetBytes(text), out Value value));
        Assert.Equal((ValueKind.Number, plain, isWide), (value.Kind, value.ToString(), value.IsWide));
        Assert.Equal(value, Value.ParseNumber(text));
        Assert.False(value.TryFormat(new char[plain.Length - 1], out _));
    }

    [Theory]
    [InlineData("")]
    [InlineData("-")]
    [InlineData(".")]
    [InlineData(" 1")]
    [InlineData("1,5")]
    [InlineData("1.2.3")]
    [InlineData("1e")]
    [InlineData("1e512")]
    [InlineData("1e99999999999")]
    [InlineData("NaN")]
    [InlineData("٣")]
    public void Anything_else_is_not_a_number(string text) => Assert.Throws<FormatException>(() => Value.ParseNumber(text));

    [Fact]
    public void Numbers_print_compare_and_round_as_decimals_do() => Seeds.Check(5000, seed =>
    {
        var random = new Random(seed);
        (decimal left, decimal right, int decimals) = (AnyDecimal(random), AnyDecimal(random), random.Next(20));
        var value = Value.FromDecimal(left);
        Assert.Equal(left.ToString(CultureInfo.InvariantCulture), value.ToString());
        Assert.Equal(value, Value.ParseNumber(value.ToString()));
        Assert.Equal(left.CompareTo(right), Math.Sign(Value.CompareNumbers(value, Value.FromDecimal(right))));
        Assert.Equal(0, Value.CompareNumbers(Value.FromDecimal(Math.Round(left, decimals, MidpointRounding.AwayFromZero)), value.Round(decimals)));
        Assert.Equal(Math.Min(decimals, left.Scale), value.Round(decimals).Scale);
        Assert.Equal(double.Parse(value.ToString(), CultureInfo.InvariantCulture), value.ToDouble());
    });

    [Fact]
    public void A_text_is_valid_unicode_within_its_limit()
    {
        Assert.Equal(256, Value.FromText(new string('ä', 256)).Text!.Length);
        Assert.Throws<ArgumentException>(() => Value.FromText(new string('ä', 256) + "a"));
        Assert.Throws<ArgumentException>(() => Value.FromText("\ud83c"));
        Assert.NotEqual(Value.FromText("9223372036854775808"), Value.ParseNumber("9223372036854775808"));
    }

    private static decimal AnyDecimal(Random random)
    {
        long digits = random.AnyWidth();
        return new decimal((int)digits, (int)(Math.Abs(digits >> 1) >> 31), random.Next(4) == 0 ? random.Next() : 0, digits < 0, (byte)random.Next(29));
    }
}
