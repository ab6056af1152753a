namespace EdgeNode.EndToEnd.Tests;

/// <summary>The AOT binary goes without parts of the workbook library and of XML, which the tests of the reader itself do not show.</summary>
public sealed class WorkbookTests
{
    [Theory]
    [InlineData("workbook.xlsx", 5, 4, "2026-03-01T09:00:00Z,4.5")]
    [InlineData("workbook.xls", 3, 0, "2026-03-01T08:00:00Z,4.125,61.5,'004217")]
    public async Task The_binary_imports_both_kinds_of_workbook(string name, int rows, int index, string row)
    {
        using Device device = await Device.CreateAsync();
        (await device.RunAsync("import", Path.Combine(Repository.Root, "tests/EdgeNode.Csv.Tests/Files", name), "--stream", "fridge")).Expect();

        string[] exported = (await device.ExportAsync("fridge")).TrimEnd().Split('\n')[1..];
        Assert.Equal((rows, row), (exported.Length, exported[index]));
    }
}
