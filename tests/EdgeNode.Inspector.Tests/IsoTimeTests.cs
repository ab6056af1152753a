using EdgeNode.Core;

namespace EdgeNode.Inspector.Tests;

public sealed class IsoTimeTests
{
    [Theory]
    [InlineData("2024-03-31T01:59:59.5", "2024-03-31T00:59:59.500Z")]
    [InlineData("2024-03-31T02:00", "2024-03-31T01:00:00Z")]
    [InlineData("2024-03-31T02:30:45.5", "2024-03-31T01:00:00Z")]
    [InlineData("2024-03-31T02:30:45.5Z", "2024-03-31T02:30:45.500Z")]
    public void An_end_of_a_range_in_a_skipped_hour_is_that_hours_end(string text, string utc)
    {
        Assert.True(IsoTime.TryParse(text, TimeZoneInfo.FindSystemTimeZoneById("Europe/Berlin"), out long nanos));
        Assert.Equal(utc, UnixNanos.Format(nanos));
    }
}
