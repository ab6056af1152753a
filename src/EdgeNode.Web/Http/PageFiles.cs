using Microsoft.AspNetCore.Http;

namespace EdgeNode.Web.Http;

/// <summary>The files of the page, which are built into the binary. They hold nothing of the node's, so they need no token.</summary>
internal static class PageFiles
{
    public const string Folder = "/page/";
    public const string Index = "index.html";

    public static async Task SendAsync(HttpResponse response, int status, string name)
    {
        await using Stream? file = name.Length > 0 ? typeof(PageFiles).Assembly.GetManifestResourceStream(name) : null;
        if (file is null)
        {
            await response.SendNotFoundAsync();
            return;
        }

        byte[] bytes = new byte[file.Length];
        file.ReadExactly(bytes);
        await response.SendAsync(status, TypeOf(name), bytes);
    }

    private static string TypeOf(string name) => Path.GetExtension(name) switch
    {
        ".js" => "text/javascript; charset=utf-8",
        ".css" => "text/css; charset=utf-8",
        ".svg" => "image/svg+xml",
        _ => "text/html; charset=utf-8",
    };
}
